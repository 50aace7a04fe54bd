(* Listing the monomials of a degree: all of them, or those whose exponents descend. *)
From Certgen Require Export Sums.
Local Open Scope nat_scope.

Fixpoint exponents (only_descending : bool) (n k most : nat) : list (list nat) :=
  match n with
  | O => match k with O => [[]] | _ => [] end
  | S n => flat_map
      (fun a => map (cons a) (exponents only_descending n (k - a)
        (if only_descending then a else k)))
      (seq 0 (S (min k most)))
  end.

Fixpoint descends (most : nat) (alpha : list nat) :=
  match alpha with [] => True | a :: alpha => a <= most /\ descends a alpha end.

Lemma in_exponents (only : bool) alpha : forall most,
  (if only then descends most alpha else list_sum alpha <= most) ->
  In alpha (exponents only (length alpha) (list_sum alpha) most).
Proof.
  induction alpha as [|a alpha IH]; intros most H; [now left|]. apply in_flat_map; exists a; split.
  - apply in_seq; destruct only; simpl in *; lia.
  - apply in_map. replace (_ - a) with (list_sum alpha) by (simpl; lia).
    apply IH; destruct only; simpl in *; [easy | lia].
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
