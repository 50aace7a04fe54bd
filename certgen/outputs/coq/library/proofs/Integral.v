(* For gamma = 0 the moments of the simplex are iterated integrals, over its volume 1 / d!. *)
From Coquelicot Require Import Rcomplements Hierarchy Derive RInt RInt_analysis AutoDerive.
From Certgen Require Import Moments.

Lemma fact_S k : INR (fact (S k)) = (INR k + 1) * INR (fact k).
Proof. now rewrite fact_simpl, mult_INR, S_INR. Qed.

Lemma beta_integral s m : forall k, is_RInt (fun a => a ^ k * (s - a) ^ m) 0 s
  (INR (fact k) * INR (fact m) / INR (fact (S (k + m))) * s ^ S (k + m)).
Proof.
  assert (Parts : forall k m, is_RInt
    (fun a => (INR k + 1) * (a ^ k * (s - a) ^ m) - INR m * (a ^ S k * (s - a) ^ pred m)) 0 s
    (s ^ S k * (s - s) ^ m - 0 ^ S k * (s - 0) ^ m)).
  { intros k j. apply (is_RInt_derive (fun a => a ^ S k * (s - a) ^ j)); intros a _.
    - auto_derive; [easy|]. change (match k with O => 1 | _ => INR k + 1 end) with (INR (S k)).
      rewrite S_INR; unfold Rminus; simpl; ring.
    - apply (ex_derive_continuous (V := R_NormedModule)); now auto_derive. }
  assert (Change : forall (f g : R -> R) (I J : R),
    is_RInt f 0 s I -> (forall a, f a = g a) -> I = J -> is_RInt g 0 s J).
  { intros f g I J H E <-. eapply is_RInt_ext; [|exact H]; auto. }
  induction m; intros k; pose proof (pos_INR k); pose proof (INR_fact_lt_0 k).
  - eapply Change; [apply (is_RInt_scal _ _ _ (/ (INR k + 1)) _ (Parts k O))|intros|];
      rewrite ?Nat.add_0_r, ?fact_S; unfold scal; simpl; unfold mult; simpl; field; lra.
  - pose proof (is_RInt_plus _ _ _ _ _ _ (Parts k (S m))
      (is_RInt_scal _ _ _ (INR (S m)) _ (IHm (S k)))) as Sum.
    replace (S k + m)%nat with (k + S m)%nat in Sum by lia.
    pose proof (INR_fact_lt_0 (S (k + S m))). rewrite (fact_S m). rewrite (fact_S k), S_INR in Sum.
    set (F := INR (fact (S (k + S m)))) in *.
    eapply Change; [apply (is_RInt_scal _ _ _ (/ (INR k + 1)) _ Sum)|intros|];
      unfold scal, plus; simpl; unfold mult; simpl; field; lra.
Qed.

Lemma rising_one k : rising 1 k = INR (fact k).
Proof. induction k; [easy|]. rewrite fact_S, <- IHk; simpl; ring. Qed.

Lemma rising_fact d k : rising (INR (S d)) k = INR (fact (k + d)) / INR (fact d).
Proof.
  pose proof (INR_fact_lt_0 d). induction k; cbn [rising Nat.add]; [field; lra|].
  rewrite IHk, fact_S, plus_INR, S_INR; field; lra.
Qed.

Lemma monomial_integral d : forall alpha s c f, length alpha = S d ->
  (forall x, f x = c * monomial alpha x) ->
  has_integral d s f (c * risings alpha (repeat 1 (S d)) / INR (fact (list_sum alpha + d))
    * s ^ (list_sum alpha + d)).
Proof.
  induction d; intros [|k alpha] s c f [= L] F.
  - destruct alpha; [|easy]. simpl; rewrite F, rising_one, !Nat.add_0_r; simpl.
    field; apply INR_fact_neq_0.
  - set (m := (list_sum alpha + d)%nat). set (p := risings alpha (repeat 1 (S d))).
    set (g a := c * a ^ k * p / INR (fact m) * (s - a) ^ m).
    assert (I : is_RInt g 0 s (c * p / INR (fact m) *
      (INR (fact k) * INR (fact m) / INR (fact (S (k + m))) * s ^ S (k + m)))).
    { eapply is_RInt_ext; [|apply (is_RInt_scal _ _ _ _ _ (beta_integral s m k))].
      intros; unfold g, scal; simpl; unfold mult; simpl; unfold Rdiv; ring. }
    exists g, (ex_RInt_Reals_0 _ _ _ (ex_intro _ _ I)); split.
    + rewrite <- RInt_Reals, (is_RInt_unique _ _ _ _ I).
      replace (list_sum (k :: alpha) + S d)%nat with (S (k + m)) by (simpl; lia).
      change (risings _ _) with (rising 1 k * p). rewrite rising_one.
      field; split; apply INR_fact_neq_0.
    + intros a _; apply IHd; [easy|]. intros; rewrite F; simpl; ring.
Qed.

Theorem rule_integrates d degree N rule : cubature Simplex (repeat 0%Q (S d)) degree N rule ->
  forall alpha, length alpha = S d -> (list_sum alpha <= degree)%nat ->
  has_integral d 1 (monomial alpha) (weighted_sum rule (monomial alpha) / INR (fact d)).
Proof.
  intros C alpha L S. rewrite (exact_to_degree _ _ _ _ _ C) by now rewrite ?repeat_length.
  unfold moment; fold (shapes (repeat 0%Q (Datatypes.S d))).
  rewrite shapes_repeat, Q2R_0, Rplus_0_l.
  assert (Ones : forall n, Statement.sum (repeat 1 n) = INR n).
  { induction n; [easy|]. rewrite S_INR; simpl; lra. }
  rewrite Ones, rising_fact.
  eapply eq_ind; [apply (monomial_integral d alpha 1 1); [easy | intros; ring]|].
  rewrite pow1; field; split; apply INR_fact_neq_0.
Qed.
