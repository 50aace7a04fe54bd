(* Listing the monomials of a degree that pass a test, or only those whose exponents descend. *)
From Certgen Require Export Sums.
Local Open Scope nat_scope.

(* Each is tested as it is made, since millions may fail. [chosen] has its start, backwards. *)
Fixpoint exponents (test : list nat -> bool) (only_descending : bool) n k most chosen :=
  match n, k with
  | _, O => let alpha := rev_append chosen (repeat 0 n) in if test alpha then [alpha] else []
  | O, _ => []
  | S n, _ => flat_map (fun a =>
      exponents test only_descending n (k - a) (if only_descending then a else k) (a :: chosen))
      (seq 0 (S (min k most)))
  end.

Fixpoint descends (most : nat) (alpha : list nat) :=
  match alpha with [] => True | a :: alpha => a <= most /\ descends a alpha end.

Lemma in_exponents test (only : bool) alpha : forall most chosen,
  (if only then descends most alpha else list_sum alpha <= most) ->
  test (rev_append chosen alpha) = true ->
  In (rev_append chosen alpha) (exponents test only (length alpha) (list_sum alpha) most chosen).
Proof.
  induction alpha as [|a alpha IH]; intros most chosen H T; [simpl; rewrite T; now left|].
  cbn [length exponents]; destruct (list_sum (a :: alpha)) eqn:E.
  - replace (repeat _ _) with (a :: alpha); [rewrite T; now left|].
    change (S (length alpha)) with (length (a :: alpha)); revert E; clear.
    induction (a :: alpha) as [|[] l IH]; simpl; [easy | intros; f_equal; auto | easy].
  - rewrite <- E in *; apply in_flat_map; exists a; split.
    + apply in_seq; destruct only; simpl in *; lia.
    + replace (_ - a) with (list_sum alpha) by (simpl; lia).
      apply (IH _ (a :: chosen)); [destruct only; simpl in *; [easy | lia] | easy].
Qed.

Fixpoint insert (a : nat) (alpha : list nat) :=
  match alpha with
  | b :: rest => if b <=? a then a :: alpha else b :: insert a rest
  | [] => [a]
  end.
Definition sort := fold_right insert [].

Lemma sort_perm alpha : Permutation alpha (sort alpha).
Proof.
  induction alpha as [|a alpha IH]; [easy|]; simpl. rewrite IH at 1; clear IH.
  induction (sort alpha) as [|b l IH]; simpl; [easy|]. destruct (b <=? a); [easy|].
  rewrite <- IH; apply perm_swap.
Qed.

Lemma sort_descends alpha most : list_sum alpha <= most -> descends most (sort alpha).
Proof.
  induction alpha as [|a alpha IH]; [easy|]; simpl; intros H.
  assert (A : a <= most) by lia. specialize (IH ltac:(lia)); clear H; revert most A IH.
  induction (sort alpha) as [|b l IH]; simpl; [easy|]. intros most A [].
  destruct (Nat.leb_spec b a); simpl; auto with arith.
Qed.

Fixpoint without_last_zeros (alpha : list nat) :=
  match alpha with
  | [] => []
  | a :: alpha => match a, without_last_zeros alpha with O, [] => [] | _, rest => a :: rest end
  end.

Lemma without_last_zeros_length alpha : length (without_last_zeros alpha) <= length alpha.
Proof.
  induction alpha as [|[|a] alpha]; simpl; [| destruct (without_last_zeros alpha) |]; simpl in *;
    lia.
Qed.

Lemma without_last_zeros_monomial alpha : forall x,
  monomial (without_last_zeros alpha) x = monomial alpha x.
Proof.
  induction alpha as [|[|a] alpha IH]; intros [|b x]; simpl; rewrite <- ?IH; try easy;
    destruct without_last_zeros; simpl; ring.
Qed.
