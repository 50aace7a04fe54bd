(* Whole numbers as lists of machine integers, the least first, in base 2^25. A sum of products
   needs no carries until its end, which makes it many times faster than with bigZ. *)
From Coq Require Import Uint63.
From Coq Require Sint63.
From Certgen Require Import Balls.

Definition limbs := list int.
Definition limb_bits := 25%positive.

Fixpoint add_multiple (c : int) (b acc : limbs) : limbs :=
  match b, acc with
  | [], _ => acc
  | x :: b, [] => (c * x)%uint63 :: add_multiple c b []
  | x :: b, y :: acc => (y + c * x)%uint63 :: add_multiple c b acc
  end.

Fixpoint add_product (a b acc : limbs) : limbs :=
  match a with
  | [] => acc
  | c :: a => match add_multiple c b acc with [] => [] | y :: acc => y :: add_product a b acc end
  end.

(* The row acc + c * row. *)
Fixpoint add_row (c : limbs) (row acc : list limbs) : list limbs :=
  match row with
  | [] => acc
  | b :: row => add_product c b (hd [] acc) :: add_row c row (tl acc)
  end.

Definition is_negative d := negb (d <? Sint63.min_int)%uint63.
Definition size d := if is_negative d then (- d)%uint63 else d.
Definition whole d := (if is_negative d then BigZ.Neg else BigZ.Pos) (BigN.N0 (size d)).
Definition base := whole 33554432.
Definition number : limbs -> bigZ := fold_right (fun d s => whole d + base * s)%bigZ BigZ.zero.

(* The product of two such limbs is at most 2^48, so that 16,000 of them can be added. *)
Definition carried : limbs -> bool := forallb (fun d => size d <=? 16777216)%uint63.
Definition most_products := 16000%Z.

(** Conversions. Their results are checked, so nothing is proved of them. *)

Fixpoint carry (over : int) (l : limbs) : limbs :=
  match l with
  | [] => []
  | d :: l =>
      let d := (d + over)%uint63 in let over := asr (d + 16777216) 25 in
      let d := (d - over << 25)%uint63 in
      match carry over l with [] => if (d =? 0)%uint63 then [] else [d] | l => d :: l end
  end.
Definition tidy l := carry 0 (l ++ [0; 0]%uint63).

Fixpoint cut (p : positive) (place d : int) : limbs :=
  let next p d := if (place =? 16777216)%uint63 then d :: cut p 1 0 else cut p (place << 1) d in
  match p with xH => [d + place] | xO p => next p d | xI p => next p (d + place) end%uint63.
Definition negate : limbs -> limbs := map Uint63.opp.
Definition limbs_of m := tidy
  match BigZ.to_Z m with Z0 => [] | Zpos p => cut p 1 0 | Zneg p => negate (cut p 1 0) end.

(** No sum overflows. *)

Notation signed := Sint63.to_Z.
Definition value l := real_of (number l).
Definition bounded (most : Z) : limbs -> Prop := Forall (fun d => Z.abs (signed d) <= most)%Z.
Definition holds_products n := bounded (n * 2 ^ 48).

Lemma whole_signed d : BigZ.to_Z (whole d) = signed d.
Proof. unfold whole, size, is_negative, signed; now destruct (d <? _)%uint63. Qed.

Lemma value_nil : value [] = 0. Proof. easy. Qed.
Lemma value_cons d l : value (d :: l) = IZR (signed d) + real_of base * value l.
Proof. unfold value; cbn [number fold_right]. now rewrite real_add, real_mul, <- whole_signed. Qed.

Lemma carried_bounded l : carried l = true -> bounded (2 ^ 24) l.
Proof.
  intros C; apply Forall_forall; intros d L%(all_of C)%leb_spec.
  change (to_Z 16777216) with (2 ^ 24)%Z in L. pose proof (to_Z_bounded (size d)).
  unfold size, is_negative, signed in *; destruct (d <? _)%uint63; cbn [negb] in *; lia.
Qed.

Lemma holds_more m n l : (m <= n)%Z -> holds_products m l -> holds_products n l.
Proof. intros ?; apply Forall_impl; lia. Qed.

Section Products.
  Local Open Scope Z_scope.
  Lemma no_overflow n y c x : n < most_products ->
    Z.abs (signed y) <= n * 2 ^ 48 -> Z.abs (signed c) <= 2 ^ 24 -> Z.abs (signed x) <= 2 ^ 24 ->
    signed (y + c * x) = signed y + signed c * signed x /\
    Z.abs (signed y + signed c * signed x) <= (n + 1) * 2 ^ 48.
  Proof.
    unfold most_products; intros. assert (Z.abs (signed c * signed x) <= 2 ^ 24 * 2 ^ 24).
    { rewrite Z.abs_mul; apply Z.mul_le_mono_nonneg; lia. }
    rewrite Sint63.add_spec, Sint63.mul_spec.
    rewrite (Sint63.cmod_small (_ * _)), Sint63.cmod_small; change (wB / 2) with (2 ^ 62); lia.
  Qed.
End Products.

Lemma add_multiple_sound n c b : (0 <= n < most_products)%Z -> (Z.abs (signed c) <= 2 ^ 24)%Z ->
  bounded (2 ^ 24) b -> forall acc, holds_products n acc ->
  holds_products (n + 1) (add_multiple c b acc) /\
  value (add_multiple c b acc) = value acc + IZR (signed c) * value b.
Proof.
  intros [N M] C; induction 1 as [|x b X _ IH]; intros acc A.
  - split; [apply (holds_more n); [lia | easy] | rewrite value_nil; simpl; ring].
  - assert (Step : forall y acc, holds_products n (y :: acc) ->
      let sum := (y + c * x)%uint63 :: add_multiple c b acc in
      holds_products (n + 1) sum /\ value sum = value (y :: acc) + IZR (signed c) * value (x :: b)).
    { intros y l [Y [L V]%IH]%Forall_cons_iff; destruct (no_overflow n y c x M Y C X) as [E ?].
      split; [constructor; now rewrite ?E|]. rewrite !value_cons, V, E, plus_IZR, mult_IZR; ring. }
    destruct acc; [|now apply Step]. cbn [add_multiple].
    replace (c * x)%uint63 with (0 + c * x)%uint63
      by (apply to_Z_inj; rewrite add_spec; apply Z.mod_small, to_Z_bounded).
    destruct (Step 0%uint63 []) as [? ->]; [repeat constructor; change (signed 0) with 0%Z; lia|].
    split; [easy|]. rewrite value_cons, value_nil; change (signed 0) with 0%Z; ring.
Qed.

Lemma add_product_sound a b : bounded (2 ^ 24) a -> bounded (2 ^ 24) b -> forall n acc,
  (0 <= n)%Z -> (n + Z.of_nat (length a) <= most_products)%Z -> holds_products n acc ->
  holds_products (n + Z.of_nat (length a)) (add_product a b acc) /\
  value (add_product a b acc) = value acc + value a * value b.
Proof.
  intros A B; induction A as [|c a C _ IH]; intros n acc N M H; cbn [add_product length] in *.
  - rewrite Z.add_0_r, value_nil; split; [easy | ring].
  - destruct (add_multiple_sound n c b ltac:(lia) C B acc H) as [S V].
    destruct (add_multiple c b acc) as [|y l] eqn:E.
    + destruct b, acc; try easy. split; [constructor | rewrite value_nil; ring].
    + apply Forall_cons_iff in S as [? S]. apply IH in S as [S W]; [|lia..].
      split; [constructor; [lia | revert S; apply holds_more; lia]|].
      rewrite !value_cons, W in *; lra.
Qed.

(** Rows as linear forms. *)

Fixpoint form (row : list limbs) (z : nat -> R) :=
  match row with [] => 0 | m :: row => value m * z O + form row (fun i => z (S i)) end.

Lemma add_row_sound c row n : carried c = true -> forallb carried row = true -> (0 <= n)%Z ->
  (n + Z.of_nat (length c) <= most_products)%Z -> forall acc, Forall (holds_products n) acc ->
  Forall (holds_products (n + Z.of_nat (length c))) (add_row c row acc) /\
  forall z, form (add_row c row acc) z = form acc z + value c * form row z.
Proof.
  intros C%carried_bounded Row N M; induction row as [|b row IH]; intros acc A; cbn [add_row form].
  - split; [revert A; apply Forall_impl; intros ?; apply holds_more; lia | intros; ring].
  - apply andb_prop in Row as [B%carried_bounded Row].
    destruct (add_product_sound c b C B n (hd [] acc) N M) as [? ->];
      [destruct A; [constructor | easy]|].
    destruct (IH Row (tl acc)) as [? E]; [now destruct A; [constructor|]|].
    split; [now constructor|].
    intros z; rewrite E; destruct acc; cbn [hd tl form]; rewrite ?value_nil; ring.
Qed.

(* The row g times the matrix Y. *)
Fixpoint combination (g : list limbs) (Y : list (list limbs)) :=
  match g with [] => [] | c :: g => add_row c (hd [] Y) (combination g (tl Y)) end.
Definition limb_count : list limbs -> Z := count (fun c => Z.of_nat (length c)).
Definition fits g := forallb carried g && (limb_count g <=? most_products)%Z.

Theorem combination_sound g Y z y : fits g = true -> forallb (forallb carried) Y = true ->
  (forall j, y j = form (nth j Y []) z) -> form (combination g Y) z = form g y.
Proof.
  intros [G M%Z.leb_le]%andb_prop C.
  enough ((0 <= limb_count g)%Z /\ Forall (holds_products (limb_count g)) (combination g Y) /\
    forall y, (forall j, y j = form (nth j Y []) z) -> form (combination g Y) z = form g y)
    as (_&_&E) by apply E.
  clear y; revert Y C; induction g as [|c g IH]; intros Y C; [now repeat constructor|].
  apply andb_prop in G as [Head G].
  change (limb_count (c :: g)) with (Z.of_nat (length c) + limb_count g)%Z in *.
  assert (forallb carried (hd [] Y) = true /\ forallb (forallb carried) (tl Y) = true)
    as [Row Rest] by (destruct Y; [easy | now apply andb_prop]).
  destruct (IH G ltac:(lia) _ Rest) as (N&H&E).
  destruct (add_row_sound c _ _ Head Row N ltac:(lia) _ H) as [? F].
  repeat split; [lia | now rewrite Z.add_comm |]. intros y Each; cbn [combination form].
  rewrite F, (E (fun j => y (S j))), (Each O); [destruct Y; simpl; ring|].
  intros j; rewrite Each; now destruct Y, j.
Qed.
