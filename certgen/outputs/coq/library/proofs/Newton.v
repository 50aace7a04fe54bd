(* Equations F have a solution near c if z -> z - F(c + Y z) contracts, for any matrix Y. *)
From Certgen Require Export Slopes.

(* Gauss-Jordan elimination in fixed point. Nothing is proved of it, and nothing need be. *)
Section Inverse.
  Variable unit : precision.
  Local Open Scope bigZ_scope.

  Fixpoint pivot (best : list bigZ) (rows others : list (list bigZ)) :=
    match rows with
    | [] => (best, others)
    | row :: rows => if BigZ.abs (hd 0 best) <? BigZ.abs (hd 0 row)
        then pivot row rows (best :: others) else pivot best rows (row :: others)
    end.

  Fixpoint eliminate (steps : nat) (done rows : list (list bigZ)) :=
    match steps, rows with
    | S steps, first :: rows =>
        let (best, others) := pivot first rows [] in
        let scaled := map (fun a => a * unit / hd 0 best) (tl best) in
        let clear row := let c := hd 0 row in
          if c =? 0 then tl row else zip (fun a b => a - shrink unit (c * b)) (tl row) scaled in
        eliminate steps (map clear done ++ [scaled]) (map clear others)
    | _, _ => done
    end.

  Definition inverse (rows : list (list ball)) :=
    let k := length rows in
    let widen i := let row := nth i rows [] in
      map (fun j => middle (nth j row Zero)) (seq 0 k) ++
      map (fun j => if Nat.eqb i j then units unit else 0) (seq 0 k) in
    eliminate k [] (map widen (seq 0 k)).
End Inverse.

Definition around (center : list bigZ) r i := Ball (nth i center BigZ.zero) r.

(* The center and the residuals are in fine units; the slopes and Y need only coarse ones. *)
Section Newton.
  Variables (fine unit : precision) (F : list expr) (center : list bigZ) (r : bigZ).
  Hypotheses (fine_pos : 0 < real_of fine) (unit_pos : 0 < real_of unit).

  Definition coarsen b := ball_mul fine b (exactly unit).

  Lemma coarsen_sound b x : encloses fine b x -> encloses unit (coarsen b) x.
  Proof.
    intros B; generalize (encloses_mul _ fine_pos _ _ _ _ B (encloses_exactly _ fine_pos unit)).
    unfold coarsen; destruct b; [intros _; exact B|]. cbn [ball_mul exactly encloses].
    now replace (x * _ * real_of fine) with (x * real_of unit) by (field; lra).
  Qed.

  Definition jacobian := map (gradient unit (fun i => coarsen (around center r i))) F.
  Definition residuals := map (interpret (balls fine (around center BigZ.zero))) F.

  (* z ranges over a ball of radius 2 rho, which Y maps into the ball of radius r. *)
  Definition contracts (residuals : list ball) (J Y : list (list ball)) rho :=
    BigZ.ltb BigZ.zero rho && BigZ.ltb BigZ.zero r &&
    forallb (fun row => BigZ.ltb (weight row * (BigZ.two * rho)) (r * unit)) Y &&
    forallb (fun b => BigZ.ltb (magnitude b) rho) residuals &&
    forallb (fun i => BigZ.ltb
      (BigZ.two * weight (zip ball_add (axis unit i) (map ball_opp (compose unit (nth i J []) Y))))
        unit)
      (seq 0 (length F)).

  Definition has_solution := exists u,
    (forall i, encloses fine (around center r i) (u i)) /\ Forall (fun e => eval u e = 0) F.

  Lemma contracts_sound Y rho : contracts residuals jacobian (map (map exactly) Y) rho = true ->
    has_solution.
  Proof.
    intros [[[[Rho%real_lt Radius%real_lt]%andb_prop Small]%andb_prop Start]%andb_prop
      Halves]%andb_prop.
    rewrite real_0 in Rho, Radius. set (Z := 2 * real_of rho / real_of fine).
    assert (EZ : Z * real_of fine = 2 * real_of rho) by (unfold Z; field; lra). clearbody Z.
    set (shift z j := apply_row unit (nth j Y []) z).
    set (u z j := real_of (nth j center BigZ.zero) / real_of fine + shift z j).
    assert (Offset : forall z j, u z j * real_of fine - real_of (nth j center BigZ.zero) =
      shift z j * real_of fine)
      by (intros; unfold u; field; lra).
    assert (Inside : forall z, within Z z origin ->
      forall j, encloses fine (around center r j) (u z j)).
    { intros z B j; simpl. rewrite Offset; apply abs_le; unfold shift.
      destruct (nth_in_or_default j Y []) as [I| ->]; [|simpl; lra].
      pose proof (slope_bound _ unit_pos _ _ _ _ B
        (slope_row _ unit_pos (nth j Y []) z origin)) as S.
      rewrite apply_origin, Rminus_0_r, abs_le in S by easy.
      apply (in_map (map exactly)), (all_of Small), real_lt in I. autorewrite with reals in I.
      rewrite <- EZ in I. split; apply (Rmult_le_reg_r _ _ _ unit_pos); nra. }
    set (G z i := if (i <? length F)%nat then z i - eval (u z) (nth i F (Int 0)) else 0).
    destruct (fixed_point G Z) as (z&B&Fixed).
    - intros i; unfold G. destruct (Nat.ltb_spec i (length F)) as [I|];
        [|apply abs_le; unfold origin; nra].
      apply (nth_In _ (Int 0)), (in_map (interpret (balls fine (around center BigZ.zero)))),
        (all_of Start), real_lt in I.
      assert (C : forall j, encloses fine (around center BigZ.zero j) (u origin j)).
      { intros; apply abs_le. rewrite Offset; unfold shift. rewrite apply_origin, real_0 by easy;
          lra. }
      generalize (magnitude_sound _ fine_pos _ _ (encloses_expr _ fine_pos _ _
        (nth i F (Int 0)) C)).
      change (origin i) with 0; rewrite !abs_le; nra.
    - intros x y d Bx By B i; unfold G. pose proof (Rle_trans _ _ _ (Rabs_pos _) (B O)).
      destruct (Nat.ltb_spec i (length F)) as [I|]; [|apply abs_le; lra].
      assert (W : In i (seq 0 (length F))) by (apply in_seq; lia).
      apply (all_of Halves), real_lt in W. autorewrite with reals in W.
      rewrite (map_nth _ F (Int 0) i : nth i jacobian [] = _) in W.
      pose proof (gradient_sound _ unit_pos _ _ _ (nth i F (Int 0))
        (fun j => coarsen_sound _ _ (Inside x Bx j)) (fun j =>
          coarsen_sound _ _ (Inside y By j))) as S.
      apply (slope_compose _ unit_pos (fun i => x i - y i) _ (map (map exactly) Y)),
        (slope_opp _ unit_pos) in S.
      + apply (slope_add _ unit_pos _ _ _ _ _ (slope_axis _ unit_pos i _)),
          (slope_bound _ unit_pos d _ _ _ B), abs_le in S.
        apply abs_le; split; apply (Rmult_le_reg_r _ _ _ unit_pos); nra.
      + intros j. rewrite (map_nth (map exactly) Y [] j : nth j _ [] = _).
        replace (u x j - u y j) with (shift x j - shift y j) by (unfold u; ring).
        now apply slope_row.
    - exists (u z); split; [now apply Inside|]. apply Forall_nth; intros i e I.
      rewrite (nth_indep _ e (Int 0) I). specialize (Fixed i); unfold G in Fixed.
      rewrite (proj2 (Nat.ltb_lt _ _) I) in Fixed; lra.
  Qed.

  Definition attempt residuals :=
    let J := jacobian in
    let Y := map (map exactly) (inverse unit J) in
    let widest := fold_right (fun row => BigZ.max (weight row)) (units unit) Y in
    contracts residuals J Y (r * unit / (4 * widest)).
End Newton.

(* Most systems are regular enough for slopes that fit in two machine words. *)
Definition solvable (bits : positive) (F : list expr) center r :=
  let residuals := residuals (in_bits bits) F center in
  let succeeds coarse := attempt (in_bits bits) (in_bits coarse) F center r residuals in
  if succeeds 110%positive then true else succeeds bits.

Theorem solvable_sound bits F center r : solvable bits F center r = true ->
  has_solution (in_bits bits) F center r.
Proof.
  unfold solvable; destruct attempt eqn:A; [intros _; revert A|]; apply contracts_sound;
    apply in_bits_pos.
Qed.
