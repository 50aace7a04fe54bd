(* The whole check of a rule given by orbits, and the tactic that Rule.v calls. *)
From Certgen Require Export Degrees Signs Symbols.

Notation base_balls := (formal -> list (list ball)).

Definition failures h D gamma degree t c orbits (rest : base_balls -> list failure) :=
  let unit := unit_of h in let symbols := symbols_of h in
  unless (check_gammas gamma) Gammas
  (unless (check_solution h (zeros c) (degree_equations D gamma degree t orbits
    (group h))) Equations
  (unless (check_bounds (enclose unit symbols) c) Bounds
  (unless (forallb (check_orbit unit symbols D (length gamma)) orbits) WeightsOrNodes
  (unless (check_distinct unit symbols D orbits) Distinctness
  (rest (ball_bases unit symbols)))))).

Definition base_count f := match f with FListed _ _ rows => Z.of_nat (length rows) | _ => 1%Z end.
Definition node_count := count (fun f => per_base f * base_count f)%Z.

Lemma placed_length u D t orbits : Z.of_nat (length (placed D t (map (denote u) orbits))) =
  node_count orbits.
Proof.
  apply eq_IZR; unfold placed, node_count.
  rewrite <- INR_IZR_INZ, map_length, length_flat_map, total_map, count_total.
  apply total_ext; intros f _.
  rewrite <- (Rmult_1_r (INR _)), <- total_const, (total_over_bases u f (fun _ => 1)), total_const
    by easy.
  rewrite mult_IZR, Rmult_1_r, INR_IZR_INZ. destruct f; simpl; now rewrite ?map_length.
Qed.

Lemma failures_sound h D gamma degree t c orbits rest : failures h D gamma degree t c orbits rest =
  [] ->
  exists u, holds u c /\ cubature D gamma degree (node_count orbits)
    (placed D t (map (denote u) orbits)) /\
    rest (ball_bases (unit_of h) (symbols_of h)) = [] /\ 0 < real_of (unit_of h) /\
    (forall i, encloses (unit_of h) (symbols_of h i) (u i)) /\
    forallb (check_orbit (unit_of h) (symbols_of h) D (length gamma)) orbits = true.
Proof.
  intros [[Measure G]%check_gammas_sound [(P&u&U&Given&Derived)%check_solution_sound
    [B [Each [Apart Rest]%unless_nil]%unless_nil]%unless_nil]%unless_nil]%unless_nil.
  pose proof (fun f I => check_orbit_sound _ _ _ _ u P U f (all_of Each I)) as Orbit.
  assert (Fit : forall w v, In (w, v) (flat_map vectors (map (denote u) orbits)) ->
    0 < w /\ admissible D (length gamma) v).
  { rewrite flat_map_map; intros w v (f&[]%Orbit&?)%in_flat_map; auto. }
  exists u; split; [|split; [split; [easy|..] | easy]].
  - refine (check_bounds_sound _ _ _ _ P _ Given B). intros; now apply encloses_expr.
  - apply placed_length.
  - now apply (check_distinct_sound (unit_of h) (symbols_of h) D (length gamma)).
  - intros w x ([a v]&[= <- <-]&[? A]%Fit)%in_map_iff. split; [|now apply project_inside].
    apply Rmult_lt_0_compat, pow_lt, A; easy.
  - intros alpha L S. apply degree_equations_sound with (hinted := group h) (degree := degree) (k :=
      list_sum alpha);
      auto.
    + apply Orbit.
    + apply Fit.
Qed.

Theorem points_certified h (is_this : weighted_points -> Prop) D gamma degree N t c orbits :
  (forall u rule, holds u c /\ consists_of rule (nodes D t (map (denote u) orbits)) ->
    is_this rule) ->
  failures h D gamma degree t c orbits (fun _ => unless (node_count orbits =? N)%Z NodeCount []) =
    [] ->
  exists rule, is_this rule /\ cubature D gamma degree N rule.
Proof.
  intros This (u&?&?&[<-%Z.eqb_eq _]%unless_nil&_)%failures_sound. eauto using placed_nodes.
Qed.

Definition ball_support (v : list ball) := length (filter (fun b => negb (is_zero b)) v).

Definition check_squares degree t N (orbits : list (formal * signs)) (bases : base_balls) :=
  let supports f := map ball_support (bases f) in
  unless (degree <=? 2 * t + 1)%nat Equations
  (unless (forallb (fun p =>
    forallb (check_signs degree (snd p)) (nodup Nat.eq_dec (supports (fst p)))) orbits) SignBalance
  (unless (count (fun p => per_base (fst p) * count (table_size (snd p))
    (supports (fst p))) orbits =? N)%Z NodeCount [])).

Lemma support_perm v b : Permutation v b -> support (project Simplex v) =
  support (project Simplex b).
Proof.
  intros P%(project_perm Simplex); unfold support. induction P; simpl; repeat destruct Rlt_dec;
    simpl; congruence.
Qed.

Lemma supports_sound (unit : precision) symbols n u f : 0 < real_of unit ->
  (forall i, encloses unit (symbols i) (u i)) ->
  check_orbit unit symbols Simplex n f = true ->
  map ball_support (ball_bases unit symbols f) = map (fun v =>
    support (project Simplex v)) (bases (denote u f)).
Proof.
  intros P U [Each _]%andb_prop.
  induction (ball_bases_sound _ symbols Simplex n u P U f) as [|b v ? ? B _ IH]; [easy|].
  apply andb_prop in Each as [Base ?]; cbn [map]; f_equal; [clear IH|auto].
  destruct (check_base_sound _ _ _ _ u P U _ _ B Base) as [(_&N%Rinv_0_lt_compat&_) _].
  unfold check_base in Base; destruct guess; apply andb_prop in Base as [_ S].
  unfold project, radius, ball_support, support, Rdiv; revert N; generalize (/ norm Simplex v);
    intros r N.
  induction B as [|a x ? ? A _ IH]; [easy|]. apply andb_prop in S as [S ?%IH]; simpl.
  destruct a; [simpl in A | apply (is_positive_sound _ P _ _ A) in S]; destruct Rlt_dec; simpl;
    auto; nra.
Qed.

Theorem squares_certified h (is_this : weighted_points -> Prop) gamma degree N t c orbits :
  (forall u rule, holds u c /\
    consists_of rule (roots_of t (map (fun p => (denote u (fst p), snd p)) orbits)) ->
      is_this rule) ->
  failures h Simplex gamma t t c (map fst orbits) (check_squares degree t N orbits) = [] ->
  exists rule, is_this rule /\ cubature Sphere gamma degree N rule.
Proof.
  intros This (u&?&C&[T%Nat.leb_le
    [Tables [Count%Z.eqb_eq _]%unless_nil]%unless_nil]%unless_nil&P&U&Each)%failures_sound.
  pose proof (fun p I => supports_sound _ _ _ u _ P U
    (all_of Each (in_map fst orbits p I))) as Supports.
  set (tagged := flat_map (fun p =>
    map (fun v => (snd p, place Simplex t v)) (vectors (denote u (fst p)))) orbits).
  replace (placed _ _ _) with (map snd tagged) in C.
  2: { unfold tagged, placed. rewrite !flat_map_map, !map_flat_map.
  apply flat_map_ext; intros; now rewrite map_map. }
  assert (Balanced : forall s w y, In (s, (w, y)) tagged ->
    balanced degree (support y) (table s (support y))).
  { intros s w y (p&I&([a v]&[= <- _ <-]&(b&B&->%support_perm)%vector_base)%in_map_iff)%in_flat_map.
    apply check_signs_sound, (all_of (all_of Tables I)), nodup_In. rewrite Supports by easy.
    apply in_map_iff; eauto. }
  assert (Lift := fun s a y w x I => in_lift degree s a y w x
    (proj2 (proj2 (proj2 (positive_inside _ _ _ _ _ C _ _ (in_map snd tagged (s, (a, y)) I)))))
      (Balanced _ _ _ I)).
  exists (flat_map lift tagged); split.
  - apply (This u); split; [easy|]. intros w x; rewrite in_flat_map; split.
    + intros ([s [a y]]&I&L). apply (Lift _ _ _ _ _ I) in L as (<-&share&?&?).
      apply in_flat_map in I as (p&I&([b v]&[= <- <- E]&?%in_vectors)%in_map_iff).
      exists (denote u (fst p)), (snd p), (b * norm Simplex v ^ t), share; repeat split; auto.
      * apply in_map_iff; eauto.
      * exists (denote u (fst p)), b, v; simpl; auto.
    + intros (o&s&a&share&(p&[= <- <-]&I)%in_map_iff&(?&b&v&[<-|[]]&V%in_vectors&->&E)&?&?).
      assert (J : In (snd p, place Simplex t (b, v)) tagged).
      { apply in_flat_map; exists p; split; [|apply in_map_iff]; eauto. }
      eexists; split; [exact J | apply (Lift _ _ _ _ _ J); eauto].
  - apply (lifted_cubature _ _ _ _ _ _ C T Balanced). unfold tagged.
    rewrite <- Count, count_total, total_flat_map. apply total_ext; intros p I.
    rewrite mult_IZR, count_total, Supports, !total_map by easy.
    apply (total_over_bases u (fst p) (fun v =>
      IZR (table_size (snd p) (support (project Simplex v))))).
    now intros v b ->%support_perm.
Qed.

(* Reading the statement back as expressions. Coq checks that they mean the same. *)
Ltac quote_number u x :=
  let one a make := let a := quote_number u a in constr:(make a) in
  let two a b make := let a := quote_number u a in let b := quote_number u b in constr:(make a b) in
  lazymatch x with
  | u ?i => constr:(Symbol i)
  | IZR ?z => constr:(Int z)
  | Q2R ?q => constr:(Ratio q)
  | IZR ?z / IZR (Zpos ?p) => constr:(Ratio (z # p))
  | ?a + ?b => two a b Add
  | ?a - ?b => two a b Sub
  | ?a * ?b => two a b Mul
  | - ?a => one a Opp
  | ?a / IZR (Zpos ?p) => let a := quote_number u a in constr:(Over a p)
  | ?a ^ ?k => let a := quote_number u a in constr:(Pow a k)
  end.

Ltac quote_list A quote l :=
  lazymatch l with
  | [] => constr:(@nil A)
  | ?a :: ?l => let a := quote a in let l := quote_list A quote l in constr:(a :: l)
  end.

Ltac quote_orbit u o :=
  lazymatch o with
  | Listed ?w ?values ?rows => let w := quote_number u w in
      let values := quote_list expr ltac:(quote_number u) values in constr:(FListed w values rows)
  | Arranged ?w ?values => let w := quote_number u w in
      let quote p := lazymatch p with (?a, ?k) => let a :=
        quote_number u a in constr:((a, k)) end in
      let values := quote_list constr:((expr * nat)%type) quote values in
        constr:(FArranged w values)
  | (?o, ?s) => let o := quote_orbit u o in constr:((o, s))
  end.

Ltac quote_claim u c :=
  let two a b make := let a := quote_number u a in let b := quote_number u b in constr:(make a b) in
  lazymatch c with
  | ?a /\ ?b => let a := quote_claim u a in let b := quote_claim u b in constr:(Both a b)
  | ?a < ?b => two a b Less
  | Rabs ?a <= ?r => two a r Within
  | ?a = 0 => let a := quote_number u a in constr:(IsZero a)
  end.

(* To give the symbols their values one by one would copy the whole statement for each. *)
Fixpoint predicate n := match n with O => Prop | S n => R -> predicate n end.
Fixpoint somewhere n : predicate n -> Prop :=
  match n with O => fun P => P | S n => fun P => exists x, somewhere n (P x) end.
Fixpoint at_symbols (u : nat -> R) i n : predicate n -> Prop :=
  match n with O => fun P => P | S n => fun P => at_symbols u (S i) n (P (u i)) end.

Lemma symbols_exist u n : forall i P, at_symbols u i n P -> somewhere n P.
Proof. induction n; simpl; eauto. Qed.

Ltac name_symbols h u :=
  let n := eval vm_compute in (length (center h)) in
  let given := constr:(symbols_exist u n O) in let T := type of given in
  let T := eval cbv [predicate somewhere at_symbols] in T in refine ((given : T) _ _).

Ltac quote_rule h :=
  let u := fresh in let Claim := fresh in let Nodes := fresh in
  intros u ? [Claim Nodes]; red; name_symbols h u;
  lazymatch type of Claim with holds _ ?c =>
    lazymatch goal with
    | |- ?claim /\ _ => let claim := quote_claim u claim in unify c claim; split; [exact Claim|]
    | _ => unify c NoClaim
    end
  end;
  lazymatch type of Nodes with consists_of _ (_ (map _ ?orbits)) =>
    lazymatch goal with |- consists_of _ (_ ?stated) =>
      let A := lazymatch type of orbits with list ?A => A end in
      let quoted := quote_list A ltac:(quote_orbit u) stated in unify orbits quoted; exact Nodes
    end
  end.

Ltac certify_points h := eapply (points_certified h); [quote_rule h | run_checks].
Ltac certify_squares h := eapply (squares_certified h); [quote_rule h | run_checks].
