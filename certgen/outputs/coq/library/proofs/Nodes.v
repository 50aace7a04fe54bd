(* Scaled onto the domain, the vectors are distinct nodes inside it, with positive weights. *)
From Certgen Require Export Balls Equations.

Definition project D v := map (fun a => a / radius D v) v.
Definition place D t (p : R * list R) := (fst p * norm D (snd p) ^ t, project D (snd p)).
Definition placed D t orbits := map (place D t) (flat_map vectors orbits).

Lemma placed_nodes D t orbits : consists_of (placed D t orbits) (nodes D t orbits).
Proof.
  intros w x; unfold placed; rewrite in_map_iff; split.
  - intros ([c v]&[= <- <-]&(o&?&?%in_vectors)%in_flat_map). now exists o, c, v.
  - intros (o&c&v&?&?%in_vectors&->&->). exists (c, v); rewrite in_flat_map; eauto.
Qed.

Lemma norm_perm D v b : Permutation v b -> norm D v = norm D b.
Proof. intros; destruct D; apply sum_perm; [|apply Permutation_map]; easy. Qed.

Lemma project_perm D v b : Permutation v b -> Permutation (project D v) (project D b).
Proof.
  intros P; unfold project, radius; rewrite (norm_perm D _ _ P). now apply Permutation_map.
Qed.

Lemma radius_facts D v : 0 < norm D v -> 0 < radius D v /\ radius D v ^ step D = norm D v.
Proof.
  destruct D; intros; split; auto using sqrt_lt_R0, pow_1. apply sqrt_lt_R0, H.
  apply pow2_sqrt; lra.
Qed.

Lemma norm_scaled D r v : norm D (map (fun a => a / r) v) = norm D v * (/ r) ^ step D.
Proof. unfold Rdiv; destruct D; simpl; induction v; simpl; rewrite ?IHv; ring. Qed.

Lemma monomial_scaled r alpha : forall v, length v = length alpha ->
  monomial alpha (map (fun a => a / r) v) = (/ r) ^ list_sum alpha * monomial alpha v.
Proof.
  induction alpha; intros [|b v] [=]; simpl; [ring|].
  rewrite IHalpha, pow_add by easy; unfold Rdiv; rewrite Rpow_mult_distr; ring.
Qed.

Definition admissible D n v := length v = n /\ 0 < norm D v /\ (D = Simplex -> Forall (Rle 0) v).

Lemma project_inside D n v : admissible D n v -> length (project D v) = n /\ inside D (project D v).
Proof.
  intros (L&N&S); split; [unfold project; now rewrite map_length|].
  destruct (radius_facts _ _ N) as [P E].
  assert (norm D (project D v) = 1) by (unfold project; rewrite norm_scaled, pow_inv, E; field;
    lra).
  destruct D; [split|]; try easy. apply Forall_map; eapply Forall_impl; [|now apply S].
  intros a ?; apply Rmult_le_pos; [|left; apply Rinv_0_lt_compat]; easy.
Qed.

(* Two numbers tell nodes apart: a linear form, and a product that ignores the order. *)
Definition generic : Q := 9999999967 # 11400714819.
Definition linear_label := fold_right (fun a s => a + - Q2R generic * s) 0.
Definition symmetric_label := fold_right (fun a p => (a + Q2R generic) * p) (Q2R 1).

Lemma symmetric_label_perm x y : Permutation x y -> symmetric_label x = symmetric_label y.
Proof. induction 1; simpl; try congruence; ring. Qed.

Section Nodes.
  Variables (unit : precision) (symbols : nat -> ball) (D : domain) (n : nat).
  Notation encloses := (encloses unit).
  Notation ball_mul := (ball_mul unit).
  Definition enclose := interpret (balls unit symbols).

  Definition ball_bases f : list (list ball) :=
    match f with
    | FListed _ values rows => let table := Zero :: map enclose values in
        map (fun r => map (fun k => let b := nth (Z.abs_nat k) table Zero in
          match k with Zneg _ => ball_opp b | _ => b end) (snd r)) rows
    | FArranged _ values => [expand (revalue enclose values)]
    end.

  Definition ball_norm v := ball_sum match D with Simplex => v | Sphere =>
    map (fun a => ball_mul a a) v end.

  (* A guess at 1 / radius, and at its error. *)
  Definition guess (N : ball) : bigZ * bigZ :=
    let m := match D with
      | Simplex => unit * unit / middle N
      | Sphere => BigZ.sqrt (unit * unit * unit / middle N)
      end%bigZ in
    (m, 2 * m * (magnitude N - middle N + 8) / middle N + 8)%bigZ.
  Definition ball_project v := let (m, r) := guess (ball_norm v) in map (fun a =>
    ball_mul a (Ball m r)) v.

  Definition check_base v :=
    let N := ball_norm v in let (m, r) := guess N in
    (length v =? n)%nat && is_positive N &&
    brackets unit (fun b => match D with Simplex => ball_mul N b | Sphere =>
      ball_mul (ball_mul N b) b end) m r &&
    match D with Simplex => forallb (fun a => is_zero a || is_positive a) v | Sphere => true end.

  Definition check_orbit f := forallb check_base (ball_bases f) &&
    match f with
    | FListed weight _ rows => is_positive (enclose weight) && forallb (fun r => 0 <? fst r)%Z rows
    | FArranged weight values => is_positive (enclose weight) &&
      apart below (map enclose (map fst values))
    end.

  Definition ball_linear := let h := ball_opp (ball_Q unit generic) in
    fold_right (fun a s => ball_add a (ball_mul h s)) Zero.
  Definition ball_symmetric := let h := ball_Q unit generic in
    fold_right (fun a p => ball_mul (ball_add a h) p) (ball_Q unit 1).
  Definition ball_labels (label : list ball -> ball) f :=
    map (fun v => label (ball_project v)) (ball_bases f).

  Definition check_distinct orbits :=
    let full := flat_map (ball_labels ball_symmetric) (filter is_arranged orbits) in
    apart below (flat_map (fun f =>
      ball_labels (if is_arranged f then ball_symmetric else ball_linear) f) orbits) &&
    match full with
    | [] => true
    | _ => forallb (fun f => if is_arranged f then true else
        forallb (fun a => forallb (fun b => below a b ||
          below b a) full) (ball_labels ball_symmetric f)) orbits
    end.

  Variable u : nat -> R.
  Hypothesis unit_pos : 0 < real_of unit.
  Hypothesis symbols_sound : forall i, encloses (symbols i) (u i).
  Set Default Proof Using "All".

  Lemma enclose_sound e : encloses (enclose e) (eval u e).
  Proof. now apply encloses_expr. Qed.

  Local Hint Resolve enclose_sound encloses_add encloses_mul encloses_opp encloses_Q : core.

  Lemma ball_bases_sound f : Forall2 (Forall2 encloses) (ball_bases f) (bases (denote u f)).
  Proof.
    destruct f; cbn [ball_bases bases denote];
      [|repeat constructor; rewrite !expand_revalue; apply Forall2_maps; auto].
    apply Forall2_maps; intros r _; apply Forall2_maps; intros k _.
    assert (forall i, encloses (nth i (Zero :: map enclose values) Zero)
      (nth i (0 :: map (eval u) values) 0)).
    { apply Forall2_nth; [constructor; [|apply Forall2_maps; auto]|]; easy. }
    rewrite entry_cases; destruct k; [easy | |]; auto.
  Qed.

  Lemma check_base_sound b v : Forall2 encloses b v -> check_base b = true ->
    admissible D n v /\ Forall2 encloses (ball_project b) (project D v).
  Proof.
    intros B; assert (N : encloses (ball_norm b) (norm D v)).
    { unfold ball_norm; destruct D; apply encloses_sum; auto. eapply Forall2_images; eauto. }
    unfold check_base, ball_project; destruct guess as [m r].
    intros [[[L%Nat.eqb_eq P%(is_positive_sound _ unit_pos _ _ N)]%andb_prop Root]%andb_prop
      S]%andb_prop.
    split; [repeat split; [|easy|]|].
    - rewrite <- L; clear - B; induction B; simpl; congruence.
    - intros E; rewrite E in S. refine (Forall2_check _ _ _ _ _ _ B S).
      intros a x A [|]%orb_prop; [destruct a; [now right | easy] | left; eapply is_positive_sound;
        eauto].
    - destruct (radius_facts _ _ P) as [Pos E].
      apply (brackets_sound _ unit_pos _ (fun x => norm D v * x ^ step D) (/ radius D v)) in Root.
      + apply (Forall2_images _ _ _ _ _ _ B); intros; now apply encloses_mul.
      + intros c x ?; generalize dependent (norm D v); intros.
        destruct D; cbn [step pow]; rewrite Rmult_1_r, <- ?Rmult_assoc; auto.
      + now apply Rinv_0_lt_compat.
      + rewrite pow_inv, E; field; lra.
      + intros; apply Rmult_le_compat_l; [|apply pow_incr]; lra.
  Qed.

  Lemma check_orbit_sound f : check_orbit f = true -> well_formed n (denote u f) /\
    forall c v, In (c, v) (vectors (denote u f)) -> 0 < c /\ admissible D n v.
  Proof.
    intros [Bases H]%andb_prop.
    assert (A : forall v, In v (bases (denote u f)) -> admissible D n v).
    { intros v (b&I&B)%(Forall2_partner (ball_bases_sound f)).
      apply (check_base_sound _ _ B (all_of Bases I)). }
    split.
    - destruct f; [easy|]; split_checks. split; [|apply A; now left].
      eapply (apart_sound below encloses (below_sound _ unit_pos)); [|eassumption].
      unfold revalue; rewrite !map_map. apply Forall2_maps; simpl; auto.
    - intros c v I; split.
      + apply in_vectors in I. destruct f;
          apply andb_prop in H as [W%(is_positive_sound _ unit_pos _ _ (enclose_sound _)) M];
          [|now destruct I as [-> _]].
        destruct I as (m&row&?%(all_of M)%Z.ltb_lt%IZR_lt&->&_). now apply Rmult_lt_0_compat.
      + apply vector_base in I as (b&(?&?&S)%A&P). unfold admissible.
        rewrite (norm_perm D _ _ P), (Permutation_length P); repeat split; auto.
        intros; rewrite P; auto.
  Qed.

  Definition labels (label : list R -> R) f :=
    map (fun v => label (project D v)) (bases (denote u f)).

  Lemma labels_sound (full : bool) f : check_orbit f = true -> Forall2 encloses
    (ball_labels (if full then ball_symmetric else ball_linear) f)
    (labels (if full then symmetric_label else linear_label) f).
  Proof.
    intros [Bases _]%andb_prop. apply (Forall2_images _ _ _ _ _ _ (ball_bases_sound f)).
    intros b v I B.
    destruct (check_base_sound _ _ B (all_of Bases I)) as [_ P]. unfold ball_symmetric, ball_linear.
    destruct full; induction P; cbn [fold_right symmetric_label linear_label]; auto; easy.
  Qed.

  Theorem check_distinct_sound t orbits : forallb check_orbit orbits = true ->
    check_distinct orbits = true ->
    NoDup (map snd (placed D t (map (denote u) orbits))).
  Proof.
    intros Each [Apart Mixed]%andb_prop.
    set (full := flat_map (labels symmetric_label) (filter is_arranged orbits)).
    assert (Full : Forall2 encloses (flat_map (ball_labels ball_symmetric)
      (filter is_arranged orbits)) full).
    { apply Forall2_flat_maps; intros f [I _]%filter_In. apply (labels_sound true), (all_of Each I).
      }
    unfold placed; rewrite map_map, flat_map_map, map_flat_map.
    apply (NoDup_by_labels _ (fun f =>
      labels (if is_arranged f then symmetric_label else linear_label) f)
      (fun x => if in_dec Req_EM_T
        (symmetric_label x) full then symmetric_label x else linear_label x)).
    - refine (apart_sound below encloses (below_sound _ unit_pos) _ _ _ Apart).
      apply Forall2_flat_maps; intros f I. apply labels_sound, (all_of Each I).
    - intros f [W A]%(all_of Each)%check_orbit_sound; destruct f; unfold labels; simpl;
        rewrite !map_map; simpl.
      + intros; apply (NoDup_map_inv linear_label); now rewrite map_map.
      + intros _; apply NoDup_map_in; [|apply arrangements_differ, W]. intros v v' V V'.
        destruct (A _ _ (in_map _ _ _ V)) as (_&_&[P _]%radius_facts&_).
        apply in_arrangements in V, V'; try easy. unfold project.
        replace (radius D v') with (radius D v)
          by (unfold radius; now rewrite (norm_perm D _ _ V), (norm_perm D _ _ V')).
        revert P; generalize (radius D v); clear; intros r P; revert v'.
        induction v; intros [|b v'] [=]; [easy|]. f_equal; auto.
        apply (Rmult_eq_reg_r (/ r)); [|apply Rinv_neq_0_compat]; lra.
    - intros f x I ([c v]&<-&V)%in_map_iff; cbn [place snd]. destruct (is_arranged f) eqn:F.
      + assert (L : In (symmetric_label (project D v)) (labels symmetric_label f)).
        { apply vector_base in V as (b&B&P).
          rewrite (symmetric_label_perm _ _ (project_perm D _ _ P)).
          apply in_map_iff; eauto. }
        destruct in_dec as [|[]]; [easy|]. apply in_flat_map; exists f; now rewrite filter_In.
      + assert (L : forall label, In (label (project D v)) (labels label f)).
        { destruct f; [|easy]. apply in_map_iff in V as (r&[= _ <-]&?).
          intros; unfold labels; simpl.
          rewrite map_map; apply in_map_iff; eauto. }
        destruct in_dec as [(b&Ib&B)%(Forall2_partner Full)|]; [exfalso|apply L].
        destruct (Forall2_partner (labels_sound true f (all_of Each I)) (L _)) as (a&Ia&A).
        destruct (flat_map (ball_labels ball_symmetric) _); [easy|].
        apply (all_of Mixed) in I; rewrite F in I.
        destruct (orb_prop _ _ (all_of (all_of I Ia) Ib)) as [E|E];
          eapply Rlt_irrefl, (below_sound _ unit_pos); [| |exact E| | |exact E]; eassumption.
  Qed.
End Nodes.
