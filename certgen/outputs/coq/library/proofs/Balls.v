(* Enclosures of reals: a midpoint and a radius, both in units of 2^-bits. *)
From Bignums Require Export BigZ.
From Certgen Require Export Expressions.
Open Scope R_scope.

#[global] Arguments BigZ.add : simpl never.
#[global] Arguments BigZ.mul : simpl never.

Inductive ball := Zero | Ball (mid rad : bigZ).
Definition real_of (m : bigZ) := IZR (BigZ.to_Z m).
Definition middle b := match b with Zero => BigZ.zero | Ball m _ => m end.

Lemma real_add a b : real_of (a + b) = real_of a + real_of b.
Proof. unfold real_of; now rewrite BigZ.spec_add, plus_IZR. Qed.
Lemma real_mul a b : real_of (a * b) = real_of a * real_of b.
Proof. unfold real_of; now rewrite BigZ.spec_mul, mult_IZR. Qed.
Lemma real_opp a : real_of (- a) = - real_of a.
Proof. unfold real_of; now rewrite BigZ.spec_opp, opp_IZR. Qed.
Lemma real_abs a : real_of (BigZ.abs a) = Rabs (real_of a).
Proof. unfold real_of; now rewrite BigZ.spec_abs, abs_IZR. Qed.
Lemma real_Z z : real_of (BigZ.of_Z z) = IZR z.
Proof. unfold real_of; now rewrite BigZ.spec_of_Z. Qed.
Lemma real_0 : real_of BigZ.zero = 0. Proof. easy. Qed.
Lemma real_1 : real_of BigZ.one = 1. Proof. easy. Qed.
Lemma real_2 : real_of BigZ.two = 2. Proof. easy. Qed.
Lemma real_lt a b : BigZ.ltb a b = true -> real_of a < real_of b.
Proof. rewrite BigZ.spec_ltb; intros ?%Z.ltb_lt; now apply IZR_lt. Qed.
Lemma real_div a b : 0 < real_of b ->
  0 <= real_of a - real_of (a / b) * real_of b <= real_of b.
Proof.
  unfold real_of; rewrite BigZ.spec_div, <- mult_IZR, <- minus_IZR. intros P%lt_IZR.
  pose proof (Z.mod_pos_bound (BigZ.to_Z a) _ P) as B. rewrite Z.mod_eq in B by lia.
  split; apply IZR_le; lia.
Qed.
#[export] Hint Rewrite real_add real_mul real_opp real_abs real_Z real_0 real_1 real_2 : reals.

Lemma abs_le x r : Rabs x <= r <-> - r <= x <= r.
Proof. unfold Rabs; destruct Rcase_abs; lra. Qed.

Lemma abs_mul_le x y a b : Rabs x <= a -> Rabs y <= b -> Rabs (x * y) <= a * b.
Proof. intros; rewrite Rabs_mult; apply Rmult_le_compat; auto using Rabs_pos. Qed.

(* The number of units in 1 is a power of 2, so that a shift divides by it. *)
Record precision := {
  units :> BigZ.t_; places : bigZ; shift_divides :
    forall a, (BigZ.shiftr a places == a / units)%bigZ }.

Definition in_bits (bits : positive) : precision.
Proof.
  exists (2 ^ BigZ.of_Z (Zpos bits))%bigZ (BigZ.of_Z (Zpos bits)). abstract (intros; unfold BigZ.eq;
    now rewrite BigZ.spec_shiftr, BigZ.spec_div, BigZ.spec_pow, BigZ.spec_of_Z, Z.shiftr_div_pow2).
Defined.

Lemma in_bits_pos bits : 0 < real_of (in_bits bits).
Proof.
  apply IZR_lt; cbn [units in_bits]. rewrite BigZ.spec_pow, BigZ.spec_of_Z.
  now apply Z.pow_pos_nonneg.
Qed.

Definition shrink (unit : precision) a := BigZ.shiftr a (places unit).
Lemma real_shrink unit a : real_of (shrink unit a) = real_of (a / unit).
Proof. unfold real_of; f_equal; apply shift_divides. Qed.

Section Balls.
  Variable unit : precision.
  Hypothesis unit_pos : 0 < real_of unit.
  Set Default Proof Using "All".

  Definition encloses b x :=
    match b with Zero => x = 0 | Ball m r => Rabs (x * real_of unit - real_of m) <= real_of r end.

  Definition exactly m := Ball m BigZ.zero.
  Definition ball_Q (q : Q) :=
    match q with
    | Qmake 0 _ => Zero
    | Qmake n 1 => exactly (BigZ.of_Z n * unit)
    | Qmake n d => Ball (BigZ.of_Z n * unit / BigZ.of_Z (Zpos d)) BigZ.one
    end.
  Definition ball_add a b :=
    match a, b with Zero, _ => b | _, Zero => a | Ball m r, Ball n s => Ball (m + n) (r + s) end.
  Definition ball_opp a := match a with Zero => Zero | Ball m r => Ball (- m) r end.
  Definition ball_mul a b :=
    match a, b with
    | Ball m r, Ball n s =>
        Ball (shrink unit (m * n)) (shrink unit ((BigZ.abs m + r) * s + BigZ.abs n * r) + BigZ.two)
    | _, _ => Zero
    end.
  Definition magnitude b := match b with Zero => BigZ.zero | Ball m r => (BigZ.abs m + r)%bigZ end.
  Definition is_positive b := match b with Zero => false | Ball m r => BigZ.ltb r m end.
  Definition is_zero b := match b with Zero => true | _ => false end.
  Definition below a b := is_positive (ball_add b (ball_opp a)).

  Lemma encloses_exactly m : encloses (exactly m) (real_of m / real_of unit).
  Proof. apply abs_le; rewrite real_0. replace (_ - _) with 0 by (field; lra); lra. Qed.

  Lemma encloses_Q q : encloses (ball_Q q) (Q2R q).
  Proof.
    destruct q as [n d].
    assert (encloses (Ball (BigZ.of_Z n * unit / BigZ.of_Z (Zpos d)) BigZ.one) (Q2R (n # d))).
    { assert (P : 0 < IZR (Zpos d)) by now apply IZR_lt.
      pose proof (real_div (BigZ.of_Z n * unit) (BigZ.of_Z (Zpos d))) as B.
      autorewrite with reals in B; specialize (B P). apply abs_le; rewrite real_1.
      assert (E : IZR n = Q2R (n # d) * IZR (Zpos d)) by (unfold Q2R; simpl; field; lra).
      rewrite E in B; nra. }
    assert (encloses (exactly (BigZ.of_Z n * unit)) (Q2R (n # 1))).
    { apply abs_le; autorewrite with reals; unfold Q2R; simpl; lra. }
    destruct n; [apply Rmult_0_l| |]; now destruct d.
  Qed.

  Lemma encloses_add a b x y : encloses a x -> encloses b y -> encloses (ball_add a b) (x + y).
  Proof. destruct a, b; simpl; rewrite ?abs_le, ?real_add; intros; subst; lra. Qed.

  Lemma encloses_opp a x : encloses a x -> encloses (ball_opp a) (- x).
  Proof. destruct a; simpl; rewrite ?abs_le, ?real_opp; lra. Qed.

  Lemma magnitude_sound b x : encloses b x -> Rabs (x * real_of unit) <= real_of (magnitude b).
  Proof.
    destruct b; simpl; autorewrite with reals; rewrite !abs_le; [intros ->; lra|].
    unfold Rabs; destruct Rcase_abs; lra.
  Qed.

  Lemma encloses_mul a b x y : encloses a x -> encloses b y -> encloses (ball_mul a b) (x * y).
  Proof.
    destruct a as [|m r], b as [|n s]; try (simpl; intros; subst; ring). intros A B.
    pose proof (abs_mul_le _ _ _ _ (magnitude_sound _ _ A) B) as P.
    pose proof (abs_mul_le (real_of n) _ _ _ (Rle_refl _) A) as Q. clear A B.
    pose proof (real_div (m * n) _ unit_pos) as M.
    pose proof (real_div ((BigZ.abs m + r) * s + BigZ.abs n * r) _ unit_pos) as E.
    simpl in *. rewrite real_add, !real_shrink. autorewrite with reals in *. apply abs_le in P, Q.
    apply abs_le.
    split; apply (Rmult_le_reg_r _ _ _ unit_pos); lra.
  Qed.

  Lemma is_positive_sound b x : encloses b x -> is_positive b = true -> 0 < x.
  Proof. destruct b; [easy|]. intros ?%abs_le ?%real_lt; nra. Qed.

  Lemma below_sound a b x y : encloses a x -> encloses b y -> below a b = true -> x < y.
  Proof.
    intros A B H. apply (is_positive_sound _ (y + - x)) in H; [lra|].
    auto using encloses_add, encloses_opp.
  Qed.

  Definition balls (symbols : nat -> ball) :=
    {| of_Q := ball_Q; of_symbol := symbols; add := ball_add; mul := ball_mul; opp := ball_opp |}.

  Lemma encloses_expr symbols u e :
    (forall i, encloses (symbols i) (u i)) -> encloses (interpret (balls symbols) e) (eval u e).
  Proof.
    intros; apply (interpret_sound _ (fun b x _ => encloses b x) u u); simpl;
      auto using encloses_Q, encloses_add, encloses_mul, encloses_opp.
  Qed.

  Definition ball_sum := fold_right ball_add Zero.
  Lemma encloses_sum bs xs : Forall2 encloses bs xs -> encloses (ball_sum bs) (sum xs).
  Proof. induction 1; simpl; auto using encloses_add. Qed.

  (* A guess m for y, with radius r, is right if an increasing f with f y = 1 says so. *)
  Definition brackets (f : ball -> ball) m r :=
    let low := exactly (m + - r) in let high := exactly (m + r) in
    is_positive low && is_positive high && below (f low) (ball_Q 1) && below (ball_Q 1) (f high).

  Lemma brackets_sound f (F : R -> R) y m r :
    (forall b x, encloses b x -> encloses (f b) (F x)) -> 0 < y -> F y = 1 ->
    (forall a b, 0 < a <= b -> F a <= F b) -> brackets f m r = true -> encloses (Ball m r) y.
  Proof.
    intros Hf Y One Rises [[[L%(is_positive_sound _ _ (encloses_exactly _))
      U%(is_positive_sound _ _ (encloses_exactly _))]%andb_prop Low]%andb_prop High]%andb_prop.
    apply (below_sound _ _ _ _ (Hf _ _ (encloses_exactly _)) (encloses_Q 1)) in Low.
    apply (below_sound _ _ _ _ (encloses_Q 1) (Hf _ _ (encloses_exactly _))) in High.
    replace (Q2R 1) with 1 in * by (unfold Q2R; simpl; lra).
    set (low := real_of (m + - r) / _) in *; set (high := real_of (m + r) / _) in *.
    assert (low <= y <= high) by (pose proof (Rises y low); pose proof (Rises high y); lra).
    assert (low * real_of unit = real_of (m + - r)) by (unfold low; field; lra).
    assert (high * real_of unit = real_of (m + r)) by (unfold high; field; lra).
    clearbody low high; autorewrite with reals in *. apply abs_le; nra.
  Qed.
End Balls.
