(* Equations F have a solution near c if z -> z - F(c + Y z) / v contracts, for any matrix Y and
   number v. It does if Y / v is close to the inverse of the Jacobian. *)
From Certgen Require Export Slopes.
From Certgen Require Import Inverse Limbs Powers.

Definition row_norm := fold_right (fun m s => BigZ.abs (number m) + s)%bigZ BigZ.zero.

(* The norm of a row, less c in the place i. *)
Fixpoint off_axis i c (row : list limbs) :=
  match i with
  | O => BigZ.abs (number (hd [] row) + - c) + row_norm (tl row)
  | S i => BigZ.abs (number (hd [] row)) + off_axis i c (tl row)
  end%bigZ.

Definition rounded : list ball -> list limbs := map (fun b => limbs_of (middle b)).
Definition spread := fold_right (fun b s =>
  magnitude (ball_add b (exactly (- number (limbs_of (middle b))))) + s)%bigZ BigZ.zero.
Definition widest := fold_right (fun row => BigZ.max (row_norm row)) BigZ.one.

Section Bounds.
  Variable r : R.
  Notation small z := (forall i : nat, Rabs (z i) <= r).

  Lemma form_bound row : forall z, small z -> Rabs (form row z) <= real_of (row_norm row) * r.
  Proof.
    induction row as [|m row IH]; intros z B; cbn [form row_norm fold_right];
      autorewrite with reals; [apply abs_le; lra|]. fold row_norm (value m).
    generalize (abs_mul_le (value m) _ _ _ (Rle_refl _) (B O)) (IH _ (fun i => B (S i))).
    rewrite !abs_le; lra.
  Qed.

  Lemma off_axis_bound c i : forall row z, small z ->
    Rabs (form row z - real_of c * z i) <= real_of (off_axis i c row) * r.
  Proof.
    assert (Split : forall row z,
      form row z = real_of (number (hd [] row)) * z O + form (tl row) (fun i => z (S i))).
    { intros [|] z; [simpl; rewrite real_0; ring | easy]. }
    induction i as [|i IH]; intros row z B; cbn [off_axis]; rewrite Split; autorewrite with reals;
      [generalize (form_bound (tl row) _ (fun i => B (S i))) |
       generalize (IH (tl row) _ (fun i => B (S i)))];
      match goal with |- context [Rabs ?a + _] =>
        generalize (abs_mul_le a _ _ _ (Rle_refl _) (B O)) end; rewrite !abs_le; lra.
  Qed.

  Lemma spread_bound (unit : precision) g : 0 < real_of unit -> forall z d, small z ->
    slope unit g z d -> Rabs (d * real_of unit - form (rounded g) z) <= real_of (spread g) * r.
  Proof.
    intros P; induction g as [|b g IH]; intros z d B;
      cbn [slope rounded map form spread fold_right];
      autorewrite with reals; [intros ->; apply abs_le; lra|].
    intros (x&e&X&E%(IH _ _ (fun i => B (S i)))&->). fold spread (rounded g) in *. unfold value.
    set (m := number _).
    pose proof (magnitude_sound _ P _ _ (encloses_add _ P _ _ _ _ X
      (encloses_exactly _ P (- m)))) as M.
    replace (_ * real_of unit) with (x * real_of unit - real_of m) in M
      by (rewrite real_opp; field; lra).
    generalize (abs_mul_le _ _ _ _ M (B O)) E; rewrite !abs_le; lra.
  Qed.
End Bounds.

Lemma widest_facts Y :
  1 <= real_of (widest Y) /\ forall j, real_of (row_norm (nth j Y [])) <= real_of (widest Y).
Proof.
  unfold real_of; induction Y as [|row Y [L%le_IZR IH]]; cbn [widest fold_right];
    rewrite ?BigZ.spec_max; (split; [|intros [|j]]); apply IZR_le; try easy; fold widest;
    [lia | cbn [nth]; lia | specialize (IH j); apply le_IZR in IH; cbn [nth]; lia].
Qed.

Lemma widest_bound Y z r j : (forall i, Rabs (z i) <= r) ->
  Rabs (form (nth j Y []) z) <= real_of (widest Y) * r.
Proof.
  intros B; apply (Rle_trans _ _ _ (form_bound r _ _ B)), Rmult_le_compat_r, widest_facts.
  exact (Rle_trans _ _ _ (Rabs_pos _) (B O)).
Qed.

Lemma form_minus row : forall x y, form row (fun i => x i - y i) = form row x - form row y.
Proof. induction row; intros; simpl; rewrite ?IHrow; ring. Qed.

Lemma form_origin row : form row origin = 0.
Proof. unfold origin; induction row; simpl; rewrite ?IHrow; ring. Qed.

Definition around (center : list bigZ) r i := Ball (nth i center BigZ.zero) r.

(* The center and the residuals are in fine units; the slopes need only coarse ones. *)
Section Newton.
  Variables (fine unit : precision) (F : list expr) (center : list bigZ) (r v : bigZ).
  Hypotheses (fine_pos : 0 < real_of fine) (unit_pos : 0 < real_of unit).

  Definition coarsen b := ball_mul fine b (exactly unit).

  Lemma coarsen_sound b x : encloses fine b x -> encloses unit (coarsen b) x.
  Proof.
    intros B; generalize (encloses_mul _ fine_pos _ _ _ _ B (encloses_exactly _ fine_pos unit)).
    unfold coarsen; destruct b; [intros _; exact B|]. cbn [ball_mul exactly encloses].
    now replace (x * _ * real_of fine) with (x * real_of unit) by (field; lra).
  Qed.

  Definition jacobian :=
    map snd (interpret_all (slopes unit (fun i => coarsen (around center r i))) F).
  Definition residuals := interpret_all (balls fine (around center BigZ.zero)) F.

  (* z ranges over the largest ball that Y maps into the ball of radius r. *)
  Definition contracts (residuals : list ball) (J : list (list ball)) (Y : list (list limbs)) :=
    let w := widest Y in let one := (unit * v)%bigZ in
    (BigZ.zero <? r)%bigZ && (BigZ.zero <? v)%bigZ && forallb (forallb carried) Y &&
    forallb (fun b => BigZ.two * magnitude b * w <? r * v)%bigZ residuals &&
    forallb (fun i => let g := nth i J [] in let row := rounded g in
      fits row && (BigZ.two * (off_axis i one (combination row Y) + spread g * w) <? one)%bigZ)
      (seq 0 (length F)).

  Definition has_solution := exists u,
    (forall i, encloses fine (around center r i) (u i)) /\ Forall (fun e => eval u e = 0) F.

  Lemma contracts_sound Y : contracts residuals jacobian Y = true -> has_solution.
  Proof.
    unfold residuals, jacobian; rewrite !interpret_all_each, map_map.
    intros [[[[Radius%real_lt V%real_lt]%andb_prop Carried]%andb_prop Start]%andb_prop
      Halves]%andb_prop.
    rewrite real_0 in Radius, V. destruct (widest_facts Y) as [W _].
    set (Z := real_of r / real_of fine / real_of (widest Y)).
    assert (EZ : real_of (widest Y) * Z * real_of fine = real_of r) by (unfold Z; field; lra).
    assert (0 < Z) by (repeat apply Rdiv_lt_0_compat; lra). clearbody Z.
    set (u z j := real_of (nth j center BigZ.zero) / real_of fine + form (nth j Y []) z).
    assert (Offset : forall z j, u z j * real_of fine - real_of (nth j center BigZ.zero) =
      form (nth j Y []) z * real_of fine) by (intros; unfold u; field; lra).
    assert (Inside : forall z, within Z z origin ->
      forall j, encloses fine (around center r j) (u z j)).
    { intros z B j; simpl. rewrite Offset, <- EZ. apply abs_mul_le; [|apply abs_le; lra].
      apply widest_bound; intros i; rewrite <- (Rminus_0_r (z i)); apply B. }
    set (f z i := eval (u z) (nth i F (Int 0)) / real_of v).
    assert (Ef : forall z i, eval (u z) (nth i F (Int 0)) = f z i * real_of v)
      by (intros; unfold f; field; lra).
    clearbody f. set (G z i := if (i <? length F)%nat then z i - f z i else 0).
    destruct (fixed_point G Z) as (z&B&Fixed).
    - intros i; unfold G. change (origin i) with 0.
      destruct (Nat.ltb_spec i (length F)) as [I|]; [|apply abs_le; lra].
      apply (nth_In _ (Int 0)), (in_map (interpret (balls fine (around center BigZ.zero)))),
        (all_of Start), real_lt in I.
      assert (C : forall j, encloses fine (around center BigZ.zero j) (u origin j)).
      { intros; apply abs_le. rewrite Offset, form_origin, real_0; lra. }
      pose proof (magnitude_sound _ fine_pos _ _ (encloses_expr _ fine_pos _ _
        (nth i F (Int 0)) C)) as M.
      autorewrite with reals in I. rewrite <- EZ in I. rewrite Ef, abs_le in M. apply abs_le.
      split; apply (Rmult_le_reg_r _ _ _ V), (Rmult_le_reg_r _ _ _ fine_pos); nra.
    - intros x y d Bx By B i; unfold G. pose proof (Rle_trans _ _ _ (Rabs_pos _) (B O)).
      destruct (Nat.ltb_spec i (length F)) as [I|]; [|apply abs_le; lra].
      assert (Row : In i (seq 0 (length F))) by (apply in_seq; lia).
      apply (all_of Halves), andb_prop in Row as [Fits Half%real_lt].
      pose proof (slopes_sound _ unit_pos _ _ _ (nth i F (Int 0))
        (fun j => coarsen_sound _ _ (Inside x Bx j))
        (fun j => coarsen_sound _ _ (Inside y By j))) as S.
      rewrite <- (map_nth (fun e => snd (interpret _ e))) in S.
      change (snd (interpret _ (Int 0))) with (@nil ball) in S. set (g := nth i _ []) in *.
      assert (Step : forall j, u x j - u y j = form (nth j Y []) (fun i => x i - y i))
        by (intros; rewrite form_minus; unfold u; ring).
      apply (spread_bound (real_of (widest Y) * d) _ _ unit_pos) in S;
        [|intros; rewrite Step; now apply widest_bound].
      rewrite <- (combination_sound _ _ _ _ Fits Carried Step), !Ef in S.
      generalize S (off_axis_bound d (unit * v) i (combination (rounded g) Y) _ B).
      autorewrite with reals in Half |- *. rewrite !abs_le; intros.
      split; apply (Rmult_le_reg_r _ _ _ V), (Rmult_le_reg_r _ _ _ unit_pos); nra.
    - exists (u z); split; [now apply Inside|]. apply Forall_nth; intros i e I.
      rewrite (nth_indep _ e (Int 0) I), Ef. specialize (Fixed i); unfold G in Fixed.
      rewrite (proj2 (Nat.ltb_lt _ _) I) in Fixed; nra.
  Qed.
End Newton.

(* Most systems are regular enough for slopes with far fewer bits than the residuals need. *)
Definition solvable (bits coarse : positive) (F : list expr) center r :=
  let residuals := residuals (in_bits bits) F center in
  let succeeds enough :=
    let places := N.succ_pos (Pos.pred_N enough / Npos limb_bits) in
    let unit := in_bits (limb_bits * places) in
    let J := jacobian (in_bits bits) unit F center r in
    let v := inverse_scale unit J in
    contracts unit F r v residuals J (inverse (Pos.to_nat places) v (map rounded J)) in
  if succeeds coarse then true else succeeds bits.

Theorem solvable_sound bits coarse F center r : solvable bits coarse F center r = true ->
  has_solution (in_bits bits) F center r.
Proof.
  unfold solvable; destruct contracts eqn:A; [intros _; revert A|]; apply contracts_sound;
    apply in_bits_pos.
Qed.
