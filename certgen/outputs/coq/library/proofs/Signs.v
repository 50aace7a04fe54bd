(* From a rule on the simplex to one on the sphere: take square roots, with balanced signs. *)
From Certgen Require Export Codes.

Definition support (y : list R) := length (filter (fun a => if Rlt_dec 0 a then true else false) y).

Fixpoint signed (y : list R) (row : list Z) : list R :=
  match y with
  | [] => []
  | a :: y => if Rlt_dec 0 a then IZR (hd 0%Z row) * sqrt a :: signed y
    (tl row) else 0 :: signed y row
  end.

Lemma signed_facts y : Forall (Rle 0) y -> forall row, sign_row (support y) row ->
  squares (signed y row) = y /\ signs_of (signed y row) = row.
Proof.
  unfold sign_row, support; induction 1 as [|a y A _ IH]; intros row; simpl; [now destruct row|].
  destruct (Rlt_dec 0 a) as [P|].
  - destruct row as [|s row]; intros [[= L] F]. apply andb_prop in F as [S%sign_cases F]; simpl.
    destruct (IH row) as [-> ->]; [easy|]. pose proof (sqrt_lt_R0 _ P); pose proof (sqrt_sqrt _ A).
    destruct S; subst s; (split; [f_equal; lra | repeat destruct Rlt_dec; easy || lra]).
  - intros ?; simpl; destruct (IH row) as [-> ->]; [easy|]. split; [f_equal; lra|].
    destruct Rlt_dec; [lra | easy].
Qed.

Lemma signed_squares x : signed (squares x) (signs_of x) = x /\
  sign_row (support (squares x)) (signs_of x).
Proof.
  unfold sign_row, support; induction x as [|a x (E&L&F)]; [easy|]; simpl.
  destruct (Rlt_dec 0 a), (Rlt_dec a 0), (Rlt_dec 0 (a * a)); try nra; simpl; rewrite E, L;
    repeat split; auto; f_equal.
  - rewrite sqrt_square; lra.
  - replace (a * a) with (- a * - a) by ring. rewrite sqrt_square; lra.
  - lra.
Qed.

(* A monomial is one in the roots, times one in the signs, whose exponents are some of its own. *)
Lemma signed_monomial y : Forall (Rle 0) y -> forall alpha, length alpha = length y ->
  exists c beta, length beta = support y /\ (list_sum beta <= list_sum alpha)%nat /\
    c * (if forallb Nat.even beta then 1 else 0) =
      (if forallb Nat.even alpha then monomial (map Nat.div2 alpha) y else 0) /\
    forall row, length row = support y -> monomial alpha (signed y row) =
      c * monomial beta (map IZR row).
Proof.
  unfold support; induction 1 as [|a y A _ IH]; intros [|k alpha] L; try easy.
  { exists 1, []; simpl; repeat split; auto; intros; ring. }
  destruct (IH _ (eq_add_S _ _ L)) as (c&beta&Lb&S&E&M). simpl.
  assert (Root : Nat.even k = true -> sqrt a ^ k = a ^ Nat.div2 k).
  { intros [j ->]%Nat.even_spec. now rewrite Nat.div2_double, pow_mult, pow2_sqrt. }
  exists (sqrt a ^ k * c). destruct (Rlt_dec 0 a); [exists (k :: beta) | exists beta]; simpl;
    repeat split; try lia.
  - destruct (Nat.even k); simpl; [rewrite Rmult_assoc, E, Root by easy;
      destruct (forallb _ alpha)|]; ring.
  - intros [|s row] [=]; simpl. rewrite M, Rpow_mult_distr by easy; ring.
  - destruct (Nat.even k) eqn:K; simpl; [rewrite Rmult_assoc, E, Root by easy;
      destruct (forallb _ alpha); ring|].
    replace a with 0 by lra. rewrite sqrt_0; destruct k; [easy | simpl; ring].
  - intros row ?. replace a with 0 by lra. rewrite sqrt_0, M by easy; ring.
Qed.

Definition lift (node : signs * (R * list R)) : weighted_points :=
  let '(s, (c, y)) := node in map (fun r => (c * fst r, signed y (snd r))) (table s (support y)).

Lemma in_lift degree s c y w x : Forall (Rle 0) y ->
  balanced degree (support y) (table s (support y)) ->
  In (w, x) (lift (s, (c, y))) <-> squares x = y /\ exists share, has_share s (signs_of x) share /\
    w = c * share.
Proof.
  intros Y B; simpl; rewrite in_map_iff; split.
  - intros ([share row]&[= <- <-]&I). destruct (rows_fit _ _ _ B _ _ I) as [_ Fit].
    destruct (signed_facts _ Y _ Fit) as [-> ->]. split; [easy|]; exists share; split; [|easy].
    destruct s; apply in_map_iff in I; simpl; rewrite ?(proj1 Fit).
    + now destruct I as (?&[= <- _]&_).
    + destruct I as ([m r]&[= <- <-]&[? _]%filter_In); eauto.
    + now destruct I as (?&[= <- <-]&?).
  - intros (<-&share&H&->). destruct (signed_squares x) as [E Fit]. exists (share, signs_of x).
    split; [simpl; congruence|]. destruct s; simpl in *.
    + rewrite H, (proj1 Fit). now apply in_map, in_all_rows.
    + destruct H as (m&?&->). apply in_map_iff; exists (m, signs_of x); split; [easy|].
      apply filter_In; split; [easy | apply Nat.eqb_eq, Fit].
    + rewrite (proj1 Fit) in H; destruct H as [? ->]. now apply in_map.
Qed.

Theorem lifted_cubature gamma t degree N M (nodes : list (signs * (R * list R))) :
  cubature Simplex gamma t M (map snd nodes) -> (degree <= 2 * t + 1)%nat ->
  (forall s c y, In (s, (c, y)) nodes -> balanced degree (support y) (table s (support y))) ->
  total (fun p => IZR (table_size (fst p) (support (snd (snd p))))) nodes = IZR N ->
  cubature Sphere gamma degree N (flat_map lift nodes).
Proof.
  intros [Measure _ Differ Inside Exact] T Balanced Count.
  assert (Each : forall s c y, In (s, (c, y)) nodes -> 0 < c /\ length y = length gamma /\
    inside Simplex y).
  { intros s c y I; apply Inside, (in_map snd _ _ I). }
  assert (Lifted : forall s c y w x, In (s, (c, y)) nodes -> In (w, x) (lift (s, (c, y))) ->
    0 < w /\ squares x = y).
  { intros s c y w x I ([share row]&[= <- <-]&[? Fit]%(rows_fit _ _ _
      (Balanced _ _ _ I)))%in_map_iff.
    apply Each in I as (?&_&_&Y). split; [nra | now apply signed_facts]. }
  split; [easy|..].
  - apply eq_IZR; rewrite <- INR_IZR_INZ, length_flat_map, <- Count.
    apply total_ext; intros [s [c y]] _; simpl.
    now rewrite map_length, table_length.
  - rewrite map_flat_map; rewrite map_map in Differ. apply (NoDup_by_label _ _ squares _ Differ).
    + intros [s [c y]] I. destruct (Balanced _ _ _ I) as [N' Fit _]. apply (NoDup_map_inv signs_of);
        simpl.
      rewrite !map_map, (map_ext_in _ snd); [easy|]. intros [share row] [_ ?]%Fit.
      apply signed_facts; [apply (Each _ _ _ I) | easy].
    + intros [s [c y]] x I ([w ?]&<-&L)%in_map_iff. apply (Lifted _ _ _ _ _ I L).
  - intros w x ([s [c y]]&I&L)%in_flat_map. destruct (Lifted _ _ _ _ _ I L) as [? <-].
    apply Each in I as (_&Len&?&_). unfold squares in Len; now rewrite map_length in Len.
  - intros alpha L S. rewrite weighted_total, total_flat_map.
    rewrite (total_ext _ (fun p => fst (snd p) * if forallb Nat.even alpha then monomial
      (map Nat.div2 alpha) (snd (snd p)) else 0)).
    + simpl; destruct forallb eqn:E; [|apply total_zero; intros; ring]. apply even_halves in E.
      etransitivity; [|apply (Exact (map Nat.div2 alpha)); [now rewrite map_length | lia]].
      now rewrite weighted_total, total_map.
    + intros [s [c y]] I; simpl. destruct (Balanced _ _ _ I) as [_ Fit Means].
      apply Each in I as (_&Len&_&Y).
      destruct (signed_monomial _ Y alpha) as (k&beta&Lb&Sb&<-&Split); [congruence|].
      rewrite <- (Means beta), total_map, <- !total_scale by lia.
      apply total_ext; intros [share row] (_&?&_)%Fit.
      simpl; rewrite Split by easy; ring.
Qed.
