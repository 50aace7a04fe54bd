(* A signed permutation that keeps the orbits and the measure maps one equation to another.
   So a monomial need not be looked at if one of them takes it to an earlier monomial. *)
From Certgen Require Export Exponents Moments Orbits.

(* For each place: where its entry comes from, and whether the sign changes. *)
Definition symmetry := list (nat * bool).
Definition read_symmetry : list Z -> symmetry := map (fun z => (pred (Z.abs_nat z), (z <? 0)%Z)).

Definition permute {A} (default : A) (g : symmetry) (x : list A) :=
  map (fun p => nth (fst p) x default) g.
Definition act (g : symmetry) (r : Z * list Z) :=
  (fst r, map (fun p : nat * bool => let k :=
    nth (fst p) (snd r) 0%Z in if snd p then (- k)%Z else k) g).

Fixpoint row_below (a b : list Z) :=
  match a, b with
  | i :: a, j :: b => match (i ?= j)%Z with Eq => row_below a b | Lt => true | Gt => false end
  | _, _ => false
  end.

Fixpoint quicksort (depth : nat) (rows : list (Z * list Z)) :=
  match depth, rows with
  | S depth, p :: rows => let (low, high) := partition (fun r => row_below (snd r) (snd p)) rows in
      quicksort depth low ++ p :: quicksort depth high
  | _, _ => rows
  end.

Lemma quicksort_perm depth : forall rows, Permutation rows (quicksort depth rows).
Proof.
  induction depth; intros [|p rows]; try easy; simpl. set (f := fun r : Z * list Z => _).
  assert (P : Permutation rows (fst (partition f rows) ++ snd (partition f rows))).
  { induction rows as [|r rows]; [easy|]; simpl. destruct partition, (f r); simpl;
      auto using Permutation_cons_app. }
  destruct partition; apply Permutation_cons_app. now rewrite <- !IHdepth.
Qed.

Definition same_rows (a b : list (Z * list Z)) : {a = b} + {a <> b}.
Proof. repeat first [apply Z.eq_dec | decide equality]. Defined.
Definition same_gammas (a b : list Q) : {a = b} + {a <> b}.
Proof. repeat first [apply Z.eq_dec | apply Pos.eq_dec | decide equality]. Defined.
Definition yes {P Q} (s : {P} + {Q}) := if s then true else false.

Lemma yes_sound {P Q} (s : {P} + {Q}) : yes s = true -> P.
Proof. now destruct s. Qed.

Definition unsigned (g : symmetry) := forallb (fun p => negb (snd p)) g.

Definition keeps_orbit n f : symmetry -> bool :=
  match f with
  | FListed _ _ rows => let sort := quicksort (length rows) in let sorted := sort rows in
      let fit := forallb (fun r => length (snd r) =? n)%nat rows in
      fun g => fit && yes (same_rows (sort (map (act g) rows)) sorted)
  | FArranged _ _ => unsigned
  end.

Definition keeps_measure D gamma g :=
  yes (list_eq_dec Nat.eq_dec (sort (map fst g)) (rev (seq 0 (length gamma)))) &&
  yes (same_gammas (permute 0%Q g gamma) gamma) && match D with Simplex => unsigned g | Sphere =>
    true end.

(* Those of the hinted permutations that are symmetries. *)
Definition symmetries D gamma orbits (hinted : list (list Z)) :=
  let tests := map (keeps_orbit (length gamma)) orbits in
  filter (fun g => keeps_measure D gamma g && forallb (fun test : symmetry -> bool => test g) tests)
    (map read_symmetry hinted).

Definition rank := fold_right (fun k s => N.of_nat k + N.shiftl s 4)%N 0%N.
Definition comes_first (group : list symmetry) alpha := let own := rank alpha in
  (fix search group := match group with
    | [] => true
    | g :: group => if (rank (permute O g alpha) <? own)%N then false else search group
    end) group.

Lemma by_places {A} (default : A) x : map (fun i => nth i x default) (seq 0 (length x)) = x.
Proof. induction x; simpl; [easy|]. now rewrite <- seq_shift, map_map, IHx. Qed.

Lemma product_perm {A} (F : list nat -> list A -> R) f (p : nat -> nat) (q : nat -> A) l m :
  (forall k a alpha x, F (k :: alpha) (a :: x) = f k a * F alpha x) ->
  Permutation l m -> F (map p l) (map q l) = F (map p m) (map q m).
Proof. intros Step; induction 1; simpl; rewrite ?Step; congruence || ring. Qed.

Section Permuted.
  Variables (n : nat) (g : symmetry).
  Hypothesis onto : Permutation (map fst g) (seq 0 n).

  Lemma permute_perm {A} (default : A) x : length x = n -> Permutation (permute default g x) x.
  Proof.
    intros L; rewrite <- (by_places default x) at 2. rewrite L, <- onto. now rewrite map_map.
  Qed.

  Lemma permute_both {A} (default : A) (F : list nat -> list A -> R) f alpha x :
    (forall k a alpha x, F (k :: alpha) (a :: x) = f k a * F alpha x) ->
    length alpha = n -> length x = n -> F (permute O g alpha) (permute default g x) = F alpha x.
  Proof.
    intros Step La Lx. rewrite <- (by_places O alpha), <- (by_places default x) at 2.
    rewrite La, Lx.
    unfold permute; rewrite <- (map_map fst (fun i => nth i alpha O)), <- (map_map fst (fun i =>
      nth i x default)).
    now apply (product_perm F f).
  Qed.
End Permuted.

Definition sign_change (g : symmetry) alpha :=
  fold_right (fun (p : nat * bool) s => (if snd p then (-1) ^ nth (fst p) alpha O else 1) * s) 1 g.

Lemma sign_change_facts g alpha : sign_change g alpha <> 0 /\
  (unsigned g = true \/ forallb Nat.even (permute O g alpha) = true -> sign_change g alpha = 1).
Proof.
  induction g as [|[i s] g [N One]]; simpl; [split; intros; lra|]. split.
  - apply Rmult_integral_contrapositive_currified; [destruct s; [apply pow_nonzero|]; lra | easy].
  - intros [[S ?]%andb_prop|[[j ->]%Nat.even_spec ?]%andb_prop]; rewrite One by auto;
      destruct s; try easy; rewrite ?pow_1_even; ring.
Qed.

Lemma entry_opp values k : entry values (- k) = - entry values k.
Proof. unfold entry; destruct k; cbn [Z.opp Z.sgn Z.abs_nat]; ring. Qed.

Lemma orbit_symmetric u n f g alpha : Permutation (map fst g) (seq 0 n) -> length alpha = n ->
  well_formed n (denote u f) -> keeps_orbit n f g = true ->
  weighted_sum (vectors (denote u f)) (monomial (permute O g alpha)) =
  sign_change g alpha * weighted_sum (vectors (denote u f)) (monomial alpha).
Proof.
  intros Onto L W; rewrite !weighted_total; destruct f; cbn [denote vectors keeps_orbit];
    rewrite !total_map; cbn [fst snd].
  - intros [Fit Same%yes_sound]%andb_prop. generalize (map (eval u) values); intros table.
    assert (P : Permutation rows (map (act g) rows)).
    { rewrite (quicksort_perm (length rows) (map _ _)), Same; apply quicksort_perm. }
    rewrite (total_perm _ _ _ P), total_map at 1.
    apply total_factor; intros [m row] Len%(all_of Fit)%Nat.eqb_eq.
    cbn [act fst snd] in *.
    rewrite <- (permute_both n g Onto 0%Z (fun a x => monomial a (map (entry table) x))
      (fun k a => entry table a ^ k) alpha row) by easy.
    replace (monomial _ (map _ (map _ g)))
      with (sign_change g alpha * monomial (permute O g alpha)
        (map (entry table) (permute 0%Z g row))) at 1; [ring|].
    clear; induction g as [|[i s] g IH]; simpl; [ring|]. rewrite <- IH; destruct s; [|ring].
    rewrite entry_opp. replace (- entry _ _) with (-1 * entry table (nth i row 0%Z)) by ring.
    rewrite Rpow_mult_distr; ring.
  - intros U; destruct W as [N <-]. rewrite (proj2 (sign_change_facts g alpha)), !total_scale
      by auto.
    rewrite (arrangements_symmetric _ alpha _ N (Permutation_sym (permute_perm _ _ Onto O _ L)) L);
      ring.
Qed.

Lemma moment_symmetric D gamma g alpha : Permutation (map fst g) (seq 0 (length gamma)) ->
  length alpha = length gamma -> permute 0%Q g gamma = gamma ->
  moment D gamma (permute O g alpha) = moment D gamma alpha.
Proof.
  intros Onto L G. pose proof (permute_perm _ _ Onto O _ L) as P.
  assert (Top : forall h, risings (map h (permute O g alpha)) (shapes gamma) =
    risings (map h alpha) (shapes gamma)).
  { intros h; rewrite <- G at 1.
    now apply (permute_both _ _ Onto 0%Q (fun a x => risings (map h a) (shapes x))
      (fun k a => rising (Q2R a + 1) (h k))). }
  destruct D; simpl; fold (shapes gamma).
  - specialize (Top (fun k => k)); rewrite !map_id in Top.
    now rewrite Top, (Permutation_list_sum P).
  - rewrite Top, (Permutation_list_sum (Permutation_map Nat.div2 P)).
    replace (forallb Nat.even (permute O g alpha)) with (forallb Nat.even alpha); [easy|].
    apply eq_true_iff_eq; rewrite !forallb_forall; split; intros H k I; apply H;
      [rewrite <- P | rewrite P]; easy.
Qed.

Theorem first_monomials_suffice u D gamma orbits hinted k :
  let exact alpha := total (fun f => weighted_sum (vectors (denote u f)) (monomial alpha)) orbits =
    moment D gamma alpha in
  (forall f, In f orbits -> well_formed (length gamma) (denote u f)) ->
  (forall alpha, length alpha = length gamma -> list_sum alpha = k ->
    comes_first (symmetries D gamma orbits hinted) alpha = true -> exact alpha) ->
  forall alpha, length alpha = length gamma -> list_sum alpha = k -> exact alpha.
Proof.
  intros exact Formed First alpha. remember (rank alpha) as r eqn:E; revert alpha E.
  induction r as [r IH] using (well_founded_ind N.lt_wf_0); intros alpha -> L K.
  destruct (comes_first (symmetries D gamma orbits hinted) alpha) eqn:C; [auto|].
  assert (exists g, In g (symmetries D gamma orbits hinted) /\
    (rank (permute O g alpha) < rank alpha)%N)
    as (g&[_ [Measure Orbits]%andb_prop]%filter_In&Less).
  { clear - C; unfold comes_first in C; induction (symmetries _ _ _ _) as [|g ? IH]; [easy|].
    destruct (N.ltb_spec (rank (permute O g alpha)) (rank alpha)); [|destruct (IH C) as (?&?&?)];
      simpl; eauto. }
  apply andb_prop in Measure as [[Sorted%yes_sound G%yes_sound]%andb_prop Signs].
  assert (Onto : Permutation (map fst g) (seq 0 (length gamma))).
  { rewrite (sort_perm (map fst g)), Sorted. symmetry; apply Permutation_rev. }
  pose proof (permute_perm _ _ Onto O _ L) as P. specialize (IH _ Less _ eq_refl).
  rewrite (Permutation_length P), (Permutation_list_sum P) in IH.
  specialize (IH L K); unfold exact in *.
  rewrite (total_factor (sign_change g alpha) _ (fun f =>
    weighted_sum (vectors (denote u f)) (monomial alpha))) in IH
    by (intros f I; apply (orbit_symmetric u (length gamma)); auto;
      apply (all_of Orbits (in_map _ _ _ I))).
  rewrite <- (moment_symmetric D gamma g alpha) by easy.
  destruct (sign_change_facts g alpha) as [N One].
  destruct D; [rewrite One in IH by auto; lra|]. unfold moment in *.
  destruct (forallb Nat.even _); [rewrite One in IH by auto; lra | nra].
Qed.
