(* A factor of a product: the rule on [0, 1] whose nodes are the roots of a polynomial. *)
From Certgen Require Export Moments Symbols.

(* The sum of p_j f(j). *)
Fixpoint pairing (p : list Z) (f : nat -> R) :=
  match p with [] => 0 | c :: p => IZR c * f O + pairing p (fun j => f (S j)) end.
Fixpoint pairing_expr (p : list Z) (f : nat -> expr) :=
  match p with [] => Int 0 | c :: p => Add (Mul (Int c) (f O)) (pairing_expr p (fun j =>
    f (S j))) end.

Lemma pairing_value u p : forall f, eval u (pairing_expr p f) = pairing p (fun j => eval u (f j)).
Proof. induction p; intros; simpl; now rewrite ?IHp. Qed.

Lemma pairing_last p : forall f g, p <> [] -> (forall j, (j < pred (length p))%nat -> f j = g j) ->
  pairing p f - pairing p g = IZR (last p 0%Z) * (f (pred (length p)) - g (pred (length p))).
Proof.
  induction p as [|c [|d p] IH]; intros f g N H; [easy | simpl; ring|].
  specialize (IH (fun j => f (S j)) (fun j => g (S j)) ltac:(easy) ltac:(intros; apply H;
    simpl in *; lia)).
  cbn [pairing last length pred] in *. rewrite (H O) by lia; lra.
Qed.

Lemma pairing_roots {A} (l : list A) a p :
  forall w f, (forall j, f j = total (fun n => w n * a n ^ j) l) ->
  pairing p f = total (fun n => w n * fold_right (fun c r => IZR c + a n * r) 0 p) l.
Proof.
  induction p as [|c p IH]; intros w f F; simpl; [symmetry; apply total_zero; intros; ring|].
  rewrite (IH (fun n => w n * a n)), F, <- total_scale, <- total_plus;
    [|intros; rewrite F]; apply total_ext; intros; simpl; ring.
Qed.

(* A hint gives the weight and the first coordinate of each node; 0 and 1 are written as such. *)
Definition factor_rule u (nodes : list (expr * expr)) : weighted_points :=
  map (fun n => (eval u (fst n), [eval u (snd n); 1 - eval u (snd n)])) nodes.

Definition mean_power gamma j :=
  Ratio (Qred (numerator Simplex gamma [j; O]) / Qred (denominator Simplex gamma j)).
Definition root_expr p a := fold_right (fun c r => Add (Int c) (Mul a r)) (Int 0) p.

Definition factor_equations t gamma p (nodes : list (expr * expr)) :=
  map (fun n => root_expr p (snd n)) nodes ++
  map (fun j => Sub (add_all (fun n => Mul (fst n) (Pow (snd n) j)) nodes) (mean_power gamma j))
    (seq 0 (length nodes)) ++
  map (fun k => pairing_expr p (fun j => mean_power gamma (k + j))) (seq 0 (S t - length nodes)).

Inductive position := AtZero | AtOne | Between.
Definition position_of a := match a with Int 0 => AtZero | Int 1 => AtOne | _ => Between end.
Definition lies (p : position) (a : R) := match p with AtZero => a = 0 | AtOne => a = 1 | Between =>
  0 < a < 1 end.

Definition check_factor t (factor : list Q * list Z) (hint : hints * list (expr * expr)) :=
  let (gamma, p) := factor in let (h, nodes) := hint in
  let enclose := interpret (balls (unit_of h) (symbols_of h)) in
  (length gamma =? 2)%nat && check_gammas gamma && (length p =? S (length nodes))%nat &&
  (0 <? length nodes)%nat && negb (last p 0 =? 0)%Z &&
  check_solution h [] (factor_equations t gamma p nodes) &&
  apart below (map (fun n => enclose (snd n)) nodes) &&
  forallb (fun n => is_positive (enclose (fst n)) && match position_of (snd n) with
    | Between => is_positive (enclose (snd n)) && is_positive (enclose (Sub (Int 1) (snd n)))
    | _ => true
    end) nodes.

Lemma mean_power_value u gamma j : 0 < sum (shapes gamma) -> eval u (mean_power gamma j) =
  moment Simplex gamma [j; O].
Proof.
  intros P; rewrite moment_Q. unfold mean_power; cbn [eval list_sum fold_right].
  rewrite !Nat.add_0_r, Q2R_div.
  - now rewrite !(Qeq_eqR _ _ (Qred_correct _)).
  - rewrite Qred_correct; intros E%Qeq_eqR. unfold denominator in E.
    rewrite rising_Q_sound, shape_sum_sound, Q2R_0 in E. pose proof (rising_pos _ j P); simpl in E;
      lra.
Qed.

Lemma factor_exact u t gamma p nodes : length gamma = 2%nat -> 0 < sum (shapes gamma) ->
  length p = S (length nodes) -> last p 0%Z <> 0%Z ->
  Forall (fun e => eval u e = 0) (factor_equations t gamma p nodes) ->
  (forall n, In n nodes -> fold_right (fun c r => IZR c + eval u (snd n) * r) 0 p = 0) /\
  forall l k, (k + l <= t \/ k + l < length nodes)%nat ->
    weighted_sum (factor_rule u nodes) (monomial [k; l]) = moment Simplex gamma [k; l].
Proof.
  intros G P L Lead%IZR_neq [Roots [Low High]%Forall_app]%Forall_app.
  rewrite Forall_map, Forall_forall in Roots, Low, High.
  assert (Root : forall n, In n nodes -> fold_right (fun c r => IZR c + eval u (snd n) * r) 0 p =
    0).
  { intros n I; rewrite <- (Roots n I) at 2. clear; induction p; simpl; now rewrite ?IHp. }
  split; [easy|]. set (s j := total (fun n => eval u (fst n) * eval u (snd n) ^ j) nodes).
  assert (Powers : forall j, (j <= t \/ j < length nodes)%nat -> s j = eval u (mean_power gamma j)).
  { induction j as [j IH] using lt_wf_ind; intros J. destruct (lt_dec j (length nodes)).
    - specialize (Low j ltac:(apply in_seq; lia)). cbn [eval] in Low; rewrite eval_add_all in Low.
      now apply Rminus_diag_uniq.
    - set (k := (j - length nodes)%nat). specialize (High k ltac:(apply in_seq; lia)).
      rewrite pairing_value in High.
      pose proof (pairing_last p (fun i => s (k + i)%nat) (fun i =>
        eval u (mean_power gamma (k + i)))
        ltac:(now destruct p) ltac:(intros; apply IH; lia)) as E.
      rewrite High, (pairing_roots nodes (fun n => eval u (snd n)) p (fun n =>
        eval u (fst n) * eval u (snd n) ^ k)), total_zero in E.
      + cbv beta in E; replace (k + pred (length p))%nat with j in E by lia. nra.
      + intros ? ->%Root; ring.
      + intros; apply total_ext; intros; rewrite pow_add; ring. }
  induction l; intros k K.
  - rewrite <- (mean_power_value u), <- Powers, weighted_total by (easy || lia).
    unfold factor_rule; rewrite total_map.
    apply total_ext; intros; simpl; ring.
  - pose proof (raised_moment Simplex gamma [k; l] (eq_sym G) P) as E.
    cbn [raised step map total sum Nat.add] in E.
    unfold total in E; cbn [map sum] in E. rewrite <- (IHl k), <- (IHl (S k)) in E by lia.
    enough (weighted_sum (factor_rule u nodes) (monomial [k; l]) =
      weighted_sum (factor_rule u nodes) (monomial [S k; l]) +
      weighted_sum (factor_rule u nodes) (monomial [k; S l])) by lra.
    rewrite !weighted_total, <- total_plus. apply total_ext; intros ? (n&<-&_)%in_map_iff; simpl;
      ring.
Qed.

Theorem check_factor_sound t factor hint : check_factor t factor hint = true -> exists u,
  at_roots factor (factor_rule u (snd hint)) /\
  cubature Simplex (fst factor) t (Z.of_nat (length (snd hint))) (factor_rule u (snd hint)) /\
  forall n, In n (snd hint) -> lies (position_of (snd n)) (eval u (snd n)).
Proof.
  destruct factor as [gamma p], hint as [h nodes]; unfold check_factor; cbn [fst snd].
  rewrite !andb_true_iff.
  intros (((((((G%Nat.eqb_eq&[Measure
    S]%check_gammas_sound)&L%Nat.eqb_eq)&M%Nat.ltb_lt)&Lead%negb_true_iff%Z.eqb_neq)&
    (P&u&U&_&Solved)%check_solution_sound)&Apart)&Each).
  pose proof (fun e => encloses_expr _ P _ _ e U) as E.
  pose proof (fun e => is_positive_sound _ P _ _ (E e)) as Pos.
  destruct (factor_exact _ _ _ _ _ G S L Lead Solved) as [Roots Exact].
  assert (Lies : forall n, In n nodes -> 0 < eval u (fst n) /\
    lies (position_of (snd n)) (eval u (snd n))).
  { intros n [?%Pos B]%(all_of Each)%andb_prop; split; [easy|].
    destruct (position_of (snd n)) eqn:A; [now destruct (snd n) as [[|[]|]| | | | | | | |]..|].
    apply andb_prop in B as [?%Pos ?%Pos]; simpl in *; lra. }
  assert (C : forall d, (d <= t \/ d < length nodes)%nat ->
    cubature Simplex gamma d (Z.of_nat (length nodes)) (factor_rule u nodes)).
  { intros d Hd; split; [easy|..].
    - unfold factor_rule; now rewrite map_length.
    - apply (NoDup_map_inv (hd 0)); unfold factor_rule; rewrite !map_map.
      refine (apart_sound _ _ (below_sound _ P) _ _ _ Apart). apply Forall2_maps; intros; apply E.
    - intros w x (n&[= <- <-]&[? A]%Lies)%in_map_iff. rewrite G; simpl; repeat split; try lra.
      destruct position_of; simpl in A; repeat (apply Forall_cons; [lra|]); constructor.
    - rewrite G; intros [|k [|l [|]]] [=] K. apply Exact; simpl in K; lia. }
  exists u; split; [split|split; [auto | apply Lies]].
  - rewrite L; apply C; simpl; lia.
  - now intros w x (n&[= _ <-]&?%Roots)%in_map_iff.
Qed.
