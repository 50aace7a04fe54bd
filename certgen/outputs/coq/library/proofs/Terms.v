(* The sum of a monomial over the rows of a table, as a polynomial in the orbit's values. *)
From Certgen Require Export Exponents.
Open Scope R_scope.

(* A term is a coefficient with the exponents of 0 and of the orbit's values. *)
Definition term := (Z * list nat)%type.

Fixpoint raise (i k : nat) (powers : list nat) : list nat :=
  match i with
  | O => (k + hd O powers)%nat :: tl powers
  | S i => hd O powers :: raise i k (tl powers)
  end.

(* The term times the k-th power of a row's entry. *)
Definition times_power (k : nat) (i : Z) (t : term) : term :=
  match k, i with
  | O, _ => t
  | _, 0%Z => (0%Z, [])
  | _, Zpos i => (fst t, raise (Pos.to_nat i) k (snd t))
  | _, Zneg i => (if Nat.even k then fst t else (- fst t)%Z, raise (Pos.to_nat i) k (snd t))
  end.

Fixpoint compare_powers (p q : list nat) :=
  match p, q with
  | [], [] => Eq | [], _ => Lt | _, [] => Gt
  | a :: p, b :: q => match Nat.compare a b with Eq => compare_powers p q | c => c end
  end.

Fixpoint add_term (t : term) (terms : list term) :=
  match terms with
  | [] => [t]
  | s :: rest =>
      match compare_powers (snd t) (snd s) with
      | Eq => ((fst t + fst s)%Z, snd s) :: rest
      | Lt => t :: terms
      | Gt => s :: add_term t rest
      end
  end.

Definition collect {A} (f : A -> term) (l : list A) : list term :=
  filter (fun t => negb (fst t =? 0)%Z) (fold_right (fun a => add_term (f a)) [] l).

(* A monomial is read one exponent at a time. The rows that have agreed wherever it was not 0 form
   a part: they share the term so far, and keep the entries that are still to be read. *)
Definition part := (term * list (list Z))%type.

Fixpoint put (i : Z) (row : list Z) (piles : list (Z * list (list Z))) :=
  match piles with
  | [] => [(i, [row])]
  | (j, pile) as p :: piles =>
      if (i =? j)%Z then (j, row :: pile) :: piles else p :: put i row piles
  end.

(* Sorts rows into piles by their first entry, and drops those that start with 0. The piles for
   1 and 2, which are all that a design has, need no search. A row that has ended is put aside. *)
Fixpoint deal (rows ones twos ended : list (list Z)) piles :=
  match rows with
  | [] => ((1, ones) :: (2, twos) :: piles, ended)
  | (0 :: _) :: rows => deal rows ones twos ended piles
  | (1 :: row) :: rows => deal rows (row :: ones) twos ended piles
  | (2 :: row) :: rows => deal rows ones (row :: twos) ended piles
  | (i :: row) :: rows => deal rows ones twos ended (put i row piles)
  | [] :: rows => deal rows ones twos ([] :: ended) piles
  end%Z.

(* The same as map tl, with no call for each row. *)
Fixpoint skip (rows : list (list Z)) :=
  match rows with
  | [] => [] | [] :: rows => [] :: skip rows | (_ :: row) :: rows => row :: skip rows
  end.

Definition add_part t rows (parts : list part) :=
  match rows with [] => parts | _ => (t, rows) :: parts end.

Definition read_exponent (k : nat) : list part -> list part :=
  fold_right (fun '(t, rows) parts =>
    match k with
    | O => (t, skip rows) :: parts
    | _ => let (piles, ended) := deal rows [] [] [] [] in
        fold_right (fun p => add_part (times_power k (fst p) t) (snd p))
          (add_part t ended parts) piles
    end) [].

(* At first, a part is the rows of one multiplicity. *)
Definition first_parts (table : list (Z * list Z)) : list part :=
  map (fun p => (fst p, [], snd p)) (fold_right (fun r => put (fst r) (snd r)) [] table).
Definition read_monomial alpha table :=
  fold_left (fun parts k => read_exponent k parts) alpha (first_parts table).

Definition terms_of : list part -> list term :=
  collect (fun '(c, powers, rows) => ((c * Z.of_nat (length rows))%Z, powers)).

Fixpoint powers_value (powers : list nat) (values : list R) :=
  match powers with [] => 1 | k :: powers =>
    hd 0 values ^ k * powers_value powers (tl values) end.
Definition term_value values (t : term) := IZR (fst t) * powers_value (snd t) (0 :: values).

Lemma raise_value k i : forall powers values,
  powers_value (raise i k powers) values = nth i values 0 ^ k * powers_value powers values.
Proof.
  induction i; intros [|] [|]; simpl; rewrite ?IHi, ?pow_add; simpl; try ring; destruct i; ring.
Qed.

Lemma pow_opp a k : (- a) ^ k = if Nat.even k then a ^ k else - a ^ k.
Proof.
  induction k; [easy|]. rewrite Nat.even_succ; unfold Nat.odd; destruct Nat.even; simpl;
    rewrite IHk; ring.
Qed.

Lemma entry_cases values k : entry values k = match k with
  0%Z => 0 | Zpos i => nth (Pos.to_nat i) (0 :: values) 0 | Zneg i =>
    - nth (Pos.to_nat i) (0 :: values) 0 end.
Proof. unfold entry; destruct k; cbn [Z.sgn Z.abs_nat]; ring. Qed.

Lemma times_power_value values k i t :
  term_value values (times_power k i t) = term_value values t * entry values i ^ k.
Proof.
  destruct k; [simpl; ring|]. rewrite entry_cases; destruct i; rewrite ?pow_opp;
    unfold term_value; cbn [times_power fst snd]; rewrite ?raise_value;
    [simpl | | destruct Nat.even; rewrite ?opp_IZR]; ring.
Qed.

Lemma compare_powers_eq p : forall q, compare_powers p q = Eq -> p = q.
Proof.
  induction p as [|a p IH]; intros [|b q]; simpl; try easy.
  destruct (Nat.compare_spec a b); try easy. intros ->%IH; congruence.
Qed.

Lemma collect_value {A} values (f : A -> term) l :
  total (term_value values) (collect f l) = total (fun a => term_value values (f a)) l.
Proof.
  unfold collect. transitivity (total (term_value values) (fold_right (fun a =>
    add_term (f a)) [] l)).
  - induction (fold_right _ _ _) as [|[[] p] ts IH]; simpl; rewrite ?total_cons, ?IH; try easy.
    unfold term_value at 2; simpl; ring.
  - induction l as [|a l IH]; [easy|]; simpl. rewrite total_cons, <- IH; clear IH.
    induction (fold_right _ _ _) as [|s ts IH]; [easy|]; simpl.
    destruct compare_powers eqn:E; rewrite !total_cons, ?IH; try ring.
    apply compare_powers_eq in E. unfold term_value; simpl; rewrite E, plus_IZR; ring.
Qed.

Section Parts.
  Variable values : list R.
  Let rows_sum alpha := total (fun row => monomial alpha (map (entry values) row)).
  Let piles_sum (f : Z -> R) alpha := total (fun p => f (fst p) * rows_sum alpha (snd p)).
  Let parts_sum alpha := total (fun p : part => term_value values (fst p) * rows_sum alpha (snd p)).

  Lemma put_sum f alpha i row piles : piles_sum f alpha (put i row piles) =
    f i * monomial alpha (map (entry values) row) + piles_sum f alpha piles.
  Proof.
    unfold piles_sum, rows_sum, total. induction piles as [|[j pile] piles IH]; simpl; [ring|].
    destruct (Z.eqb_spec i j) as [->|]; simpl; rewrite ?IH; ring.
  Qed.

  Lemma deal_sum k alpha rows : forall ones twos ended piles,
    let sum p := piles_sum (fun i => entry values i ^ S k) alpha (fst p) + rows_sum alpha (snd p) in
    sum (deal rows ones twos ended piles) =
    sum (deal [] ones twos ended piles) + rows_sum (S k :: alpha) rows.
  Proof.
    cbv zeta; induction rows as [|row rows IH]; intros; [symmetry; apply Rplus_0_r|].
    assert (Empty : monomial alpha [] = 1) by now destruct alpha.
    pose proof (put_sum (fun i => entry values i ^ S k) alpha) as Put.
    destruct row as [|[|[|[]|]|] row]; cbn [deal]; rewrite IH; unfold piles_sum, rows_sum in *;
      cbn [deal fst snd]; rewrite !total_cons, ?Put; cbn [fst snd map monomial];
      rewrite ?total_cons; cbn [map]; rewrite ?Empty, ?(entry_cases _ 0); simpl pow; ring.
  Qed.

  Lemma read_exponent_sum k alpha parts :
    parts_sum alpha (read_exponent k parts) = parts_sum (k :: alpha) parts.
  Proof.
    assert (Add : forall t rows l,
      parts_sum alpha (add_part t rows l) = parts_sum alpha ((t, rows) :: l)).
    { intros t [|? ?] ?; [unfold parts_sum, rows_sum, total; simpl; ring | easy]. }
    unfold parts_sum in *; induction parts as [|[t rows] parts IH]; [easy|].
    rewrite total_cons, <- IH; clear IH; cbn [read_exponent fold_right fst snd].
    fold (read_exponent k parts); generalize (read_exponent k parts); intros rest. destruct k.
    - rewrite total_cons; do 2 f_equal; unfold rows_sum; cbn [snd].
      induction rows as [|[|i row] rows IH]; [easy|..]; cbn [skip];
        rewrite !total_cons, IH; destruct alpha; simpl; ring.
    - pose proof (deal_sum k alpha rows [] [] [] []) as E; destruct (deal rows) as [piles ended].
      replace (rows_sum (S k :: alpha) rows) with
        (piles_sum (fun i => entry values i ^ S k) alpha piles + rows_sum alpha ended)
        by (cbn [fst snd] in E; rewrite E; unfold piles_sum, rows_sum, total; simpl; ring).
      clear E; unfold piles_sum; induction piles as [|p piles IH]; cbn [fold_right];
        rewrite Add, !total_cons, ?IH; cbn [fst snd]; rewrite ?times_power_value;
        [unfold total; simpl|]; ring.
  Qed.

  Theorem read_monomial_sum alpha table :
    total (term_value values) (terms_of (read_monomial alpha table)) =
    total (fun r => IZR (fst r) * monomial alpha (map (entry values) (snd r))) table.
  Proof.
    transitivity (parts_sum alpha (first_parts table)).
    - unfold read_monomial; generalize (first_parts table).
      induction alpha as [|k alpha IH]; intros parts; simpl; [|now rewrite IH, read_exponent_sum].
      unfold terms_of; rewrite collect_value; apply total_ext; intros [[c powers] rows] _.
      unfold term_value, rows_sum; simpl. rewrite mult_IZR, <- INR_IZR_INZ, total_const; ring.
    - unfold parts_sum, first_parts; rewrite total_map.
      transitivity (piles_sum IZR alpha (fold_right (fun r => put (fst r) (snd r)) [] table)).
      + apply total_ext; intros; unfold term_value; simpl; ring.
      + induction table as [|r table IH]; [easy|]; simpl. now rewrite put_sum, IH.
  Qed.
End Parts.

(* Monomials that follow one another start alike. So the states that the last one went through
   are kept, as a trail, and the next one takes them over until it differs. *)
Section Trail.
  Context {A B : Type} (step : A -> nat -> A) (start : A) (finish : list nat -> A -> B).
  Variable same : forall a b : B, {a = b} + {a <> b}.

  Fixpoint follow (alpha : list nat) (s : A) (trail : list (nat * A)) : A * list (nat * A) :=
    match alpha with
    | [] => (s, [])
    | a :: alpha =>
        let (s, trail) := match trail with
          | (b, next) :: trail => if (a =? b)%nat then (next, trail) else (step s a, [])
          | [] => (step s a, [])
          end in
        let (last, trail) := follow alpha s trail in (last, (a, s) :: trail)
    end.

  Fixpoint distinct_results (monomials : list (list nat)) trail (seen : list B) :=
    match monomials with
    | [] => seen
    | alpha :: monomials => let (s, trail) := follow (without_last_zeros alpha) start trail in
        distinct_results monomials trail (add_new same (finish alpha s) seen)
    end.

  Fixpoint leads s (trail : list (nat * A)) :=
    match trail with [] => True | (a, next) :: trail => next = step s a /\ leads next trail end.

  Lemma follow_sound alpha : forall s trail, leads s trail ->
    fst (follow alpha s trail) = fold_left step alpha s /\ leads s (snd (follow alpha s trail)).
  Proof.
    induction alpha as [|a alpha IH]; intros s trail L; [easy|]; simpl.
    pose proof (IH (step s a) [] I). destruct trail as [|[b next] trail]; [now destruct follow|].
    destruct (Nat.eqb_spec a b) as [->|]; [destruct L as [-> ?%IH] | now destruct follow].
    now destruct (follow _ _ trail).
  Qed.

  Lemma distinct_results_eq monomials : distinct_results monomials [] [] = distinct_values same
    (fun alpha => finish alpha (fold_left step (without_last_zeros alpha) start)) monomials.
  Proof.
    unfold distinct_values; assert (L : leads start []) by easy; revert L.
    generalize (@nil B), (@nil (nat * A)).
    induction monomials as [|alpha monomials IH]; intros seen trail L; [easy|]; simpl.
    destruct (follow_sound (without_last_zeros alpha) _ _ L) as [<- ?].
    destruct follow; now apply IH.
  Qed.
End Trail.
