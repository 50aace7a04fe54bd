(* Banach's fixed point theorem, for sequences of reals in the maximum norm. *)
From Certgen Require Import Balls.

Definition within (r : R) (x y : nat -> R) := forall i, Rabs (x i - y i) <= r.
Definition origin (i : nat) := 0.

Lemma halves_vanish c e : 0 < e -> exists k, c * (/ 2) ^ k < e.
Proof.
  intros E; pose proof (Rabs_pos c); pose proof (Rle_abs c).
  destruct (pow_lt_1_zero (/ 2)) with (y := e / (Rabs c + 1)) as [k K];
    [rewrite Rabs_pos_eq; lra | apply Rdiv_lt_0_compat; lra|].
  exists k; specialize (K k (le_n _)). assert (0 < (/ 2) ^ k) by (apply pow_lt; lra).
  rewrite Rabs_pos_eq in K by lra. replace e with (e / (Rabs c + 1) * (Rabs c + 1)) by (field; lra).
  nra.
Qed.

Section Contraction.
  Variables (G : (nat -> R) -> nat -> R) (r : R).
  Hypothesis starts : within (r / 2) (G origin) origin.
  Hypothesis halves : forall x y d,
    within r x origin -> within r y origin -> within d x y -> within (d / 2) (G x) (G y).

  Let z k := Nat.iter k G origin.

  Lemma iterates_stay k : within r (z k) origin.
  Proof.
    assert (O : within r origin origin).
    { intros i; generalize (starts i); unfold origin; rewrite !abs_le; lra. }
    induction k; [easy|]. intros i; generalize (starts i) (halves _ _ _ IHk O IHk i).
    simpl; rewrite !abs_le; lra.
  Qed.

  Lemma iterates_close k : forall j, (k <= j)%nat -> within (r * (/ 2) ^ k) (z j) (z k).
  Proof.
    induction k; intros j J; [rewrite Rmult_1_r; apply iterates_stay|]. destruct j; [lia|].
    replace (r * _) with (r * (/ 2) ^ k / 2) by (simpl; lra).
    apply halves; try apply iterates_stay. apply IHk; lia.
  Qed.

  Theorem fixed_point : exists x, within r x origin /\ forall i, G x i = x i.
  Proof.
    assert (C : forall i, Cauchy_crit (fun k => z k i)).
    { intros i e E. destruct (halves_vanish r (e / 2)) as [k K]; [lra|]. exists k; intros a b A B.
      generalize (iterates_close k a A i) (iterates_close k b B i); rewrite !abs_le; intros.
      apply Rabs_def1; lra. }
    set (x i := proj1_sig (R_complete _ (C i))).
    assert (Near : forall k, within (r * (/ 2) ^ k) x (z k)).
    { intros k i; unfold x; destruct R_complete as [l L]; simpl. apply le_epsilon; intros e E.
      destruct (L e E) as [j J]. specialize (J (k + j)%nat ltac:(lia)). apply Rabs_def2 in J.
      generalize (iterates_close k (k + j) ltac:(lia) i); rewrite !abs_le; lra. }
    assert (X : within r x origin) by (rewrite <- (Rmult_1_r r); apply (Near O)).
    exists x; split; [easy|]. intros i; apply cond_eq; intros e E.
    destruct (halves_vanish r e E) as [k K].
    generalize (halves _ _ _ X (iterates_stay k) (Near k) i) (Near (S k) i); simpl.
    rewrite !abs_le; intros; apply Rabs_def1; lra.
  Qed.
End Contraction.
