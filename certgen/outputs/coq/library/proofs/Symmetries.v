(* A signed permutation that keeps the orbits and the measure maps one equation to another.
   So a monomial need not be looked at if one of them takes it to an earlier monomial. *)
From Coq Require FSetPositive Uint63.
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

(* What a symmetry does to a monomial depends on its places alone. *)
Definition rearrange (default : nat) (places x : list nat) := map (fun i => nth i x default) places.

(* Repeats are known by a hash. A clash loses a symmetry, which can only cost time. *)
Module Seen := FSetPositive.PositiveSet.
Section Hash.
  Import Uint63.
  Let mix h i := ((h + of_Z (Z.of_nat (S i))) * 3935559000370003845)%uint63.
  Definition hash places := Z.to_pos (to_Z (fold_left mix places 0 >> 35)%uint63).
End Hash.

Fixpoint unseen (seen : Seen.t) (l : list (list nat)) :=
  match l with
  | [] => (seen, [])
  | p :: l => let (seen, new) := unseen seen l in let key := hash p in
      if Seen.mem key seen then (seen, new) else (Seen.add key seen, p :: new)
  end.

Lemma unseen_among seen l : incl (snd (unseen seen l)) l.
Proof.
  induction l; [easy|]; cbn [unseen]. destruct (unseen seen l), Seen.mem; simpl in *;
    auto with datatypes.
Qed.

(* Products of one more generator at each step, until a step would make more than are wanted. *)
Fixpoint products n (generators : list (list nat)) (wanted steps : nat) seen made :=
  let (seen, last) := unseen seen made in
  match steps with
  | O => last
  | S steps => if (wanted <? length generators * length last)%nat then last
      else last ++ products n generators wanted steps seen
        (flat_map (fun p => map (rearrange n p) generators) last)
  end.

Definition rows_of f := match f with FListed _ _ rows => rows | FArranged _ _ => [] end.

(* Only the hinted permutations are verified, which takes a sort of the rows. Their products are
   symmetries for free. With about as many as there are rows, to find that a monomial comes first
   costs no more than to sum it. *)
Definition symmetries D gamma orbits (hinted : list (list Z)) :=
  let tests := map (keeps_orbit (length gamma)) orbits in
  let keeps g := keeps_measure D gamma g && forallb (fun test : _ -> bool => test g) tests in
  let generators := map (map fst) (filter keeps (map read_symmetry hinted)) in
  let wanted := (3 * length (flat_map rows_of orbits))%nat in
  products (length gamma) generators wanted 40 Seen.empty generators.

(* Whether alpha, rearranged, has the larger exponent where it first differs from beta.
   The first few places nearly always decide. *)
Fixpoint earlier (alpha places beta : list nat) :=
  match places, beta with
  | i :: places, b :: beta =>
      match Nat.compare (nth i alpha O) b with
      | Eq => earlier alpha places beta | Gt => true | Lt => false
      end
  | _, _ => false
  end.

Fixpoint comes_first (group : list (list nat)) alpha :=
  match group with
  | [] => true
  | places :: group => if earlier alpha places alpha then false else comes_first group alpha
  end.

Fixpoint rank k (alpha : list nat) : nat :=
  match alpha with [] => 0 | a :: alpha => (k - a) * S k ^ length alpha + rank k alpha end.

Lemma earlier_rank k alpha places : forall beta, earlier alpha places beta = true ->
  let image := rearrange O places alpha in
  (length image = length beta -> list_sum image <= k -> rank k image < rank k beta)%nat.
Proof.
  assert (Bound : forall l, (rank k l < S k ^ length l)%nat).
  { induction l; cbn [rank length Nat.pow]; nia. }
  induction places as [|i places IH]; intros [|b beta]; try easy; simpl; intros E [= L] K.
  specialize (Bound (rearrange O places alpha)); rewrite L in *.
  destruct (Nat.compare_spec (nth i alpha O) b) as [->| |]; [|easy|nia].
  specialize (IH _ E L); lia.
Qed.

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

Section First.
  Variables (u : nat -> R) (D : domain) (gamma : list Q) (orbits : list formal).
  Hypothesis formed : forall f, In f orbits -> well_formed (length gamma) (denote u f).
  Let exact alpha := total (fun f => weighted_sum (vectors (denote u f)) (monomial alpha)) orbits =
    moment D gamma alpha.
  Let reduces places := forall alpha, length alpha = length gamma ->
    let image := rearrange O places alpha in
    Permutation image alpha /\ (exact image -> exact alpha).

  Lemma symmetry_reduces g : keeps_measure D gamma g = true ->
    (forall f, In f orbits -> keeps_orbit (length gamma) f g = true) -> reduces (map fst g).
  Proof.
    intros [[Sorted%yes_sound G%yes_sound]%andb_prop Signs]%andb_prop Orbits alpha L.
    assert (Onto : Permutation (map fst g) (seq 0 (length gamma))).
    { rewrite (sort_perm (map fst g)), Sorted. symmetry; apply Permutation_rev. }
    unfold rearrange, exact; rewrite map_map; fold (permute O g alpha).
    split; [exact (permute_perm _ _ Onto O _ L)|].
    rewrite (total_factor (sign_change g alpha) _ (fun f =>
      weighted_sum (vectors (denote u f)) (monomial alpha)))
      by (intros; apply (orbit_symmetric u (length gamma)); auto).
    rewrite <- (moment_symmetric D gamma g alpha) by easy.
    destruct (sign_change_facts g alpha) as [N One].
    destruct D; [rewrite One by auto; lra|]. unfold moment.
    destruct (forallb Nat.even _); [rewrite One by auto; lra | nra].
  Qed.

  Lemma product_reduces p q : reduces p -> reduces q -> reduces (rearrange (length gamma) p q).
  Proof.
    intros P Q alpha L. destruct (Q _ L) as [Perm ?].
    replace (rearrange O _ alpha) with (rearrange O p (rearrange O q alpha)).
    - destruct (P (rearrange O q alpha)); [now rewrite Perm | split; eauto using perm_trans].
    - unfold rearrange; rewrite map_map; apply map_ext; intros i.
      now rewrite <- (map_nth (fun i => nth i alpha O)), (nth_overflow alpha (n := length gamma))
        by lia.
  Qed.

  Lemma symmetries_reduce hinted : Forall reduces (symmetries D gamma orbits hinted).
  Proof.
    unfold symmetries; set (generators := map (map fst) _).
    assert (G : Forall reduces generators).
    { apply Forall_map, Forall_forall; intros g [_ [? Orbits]%andb_prop]%filter_In.
      apply symmetry_reduces; [easy|]. intros f I; apply (all_of Orbits (in_map _ _ _ I)). }
    generalize G; generalize 40%nat, Seen.empty, generators at 1 3.
    intros steps; induction steps as [|steps IH];
      intros seen made Last%(incl_Forall (unseen_among seen made)); cbn [products];
      destruct unseen; cbn [snd] in Last; [easy|].
    destruct Nat.ltb; [easy|]. apply Forall_app; split; [easy|]. apply IH, Forall_flat_map.
    revert Last; apply Forall_impl; intros p P. apply Forall_map.
    revert G; apply Forall_impl; auto using product_reduces.
  Qed.

  Theorem first_monomials_suffice hinted k :
    (forall alpha, length alpha = length gamma -> list_sum alpha = k ->
      comes_first (symmetries D gamma orbits hinted) alpha = true -> exact alpha) ->
    forall alpha, length alpha = length gamma -> list_sum alpha = k -> exact alpha.
  Proof.
    intros First alpha. induction alpha as [alpha IH] using (induction_ltof1 _ (rank k)).
    intros L K; specialize (First alpha L K).
    induction (symmetries_reduce hinted) as [|p group Reduces _ Others]; [auto|]; simpl in First.
    destruct (earlier alpha p alpha) eqn:E; [|auto]. destruct (Reduces _ L) as [P Back].
    pose proof (Permutation_length P); pose proof (Permutation_list_sum P).
    apply Back, IH; [apply earlier_rank|..]; easy || lia.
  Qed.
End First.
