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
Local Notation rows := (list (Z * list Z)).
Definition part := (term * rows)%type.

Fixpoint put (i : Z) (r : Z * list Z) (piles : list (Z * rows)) :=
  match piles with
  | [] => [(i, [r])]
  | (j, pile) as p :: piles => if (i =? j)%Z then (j, r :: pile) :: piles else p :: put i r piles
  end.

(* A row that has ended adds no factor, and is put aside. *)
Fixpoint deal (table : rows) piles (ended : rows) :=
  match table with
  | [] => (piles, ended)
  | (m, i :: row) :: table => deal table (put i (m, row) piles) ended
  | r :: table => deal table piles (r :: ended)
  end.

Fixpoint skip (table : rows) : rows :=
  match table with
  | [] => []
  | (m, _ :: row) :: table => (m, row) :: skip table
  | r :: table => r :: skip table
  end.

Definition read_exponent (k : nat) : list part -> list part :=
  flat_map (fun '(t, table) =>
    match k with
    | O => [(t, skip table)]
    | _ => let (piles, ended) := deal table [] [] in
        filter (fun p => match p with ((0%Z, _), _) | (_, []) => false | _ => true end)
          ((t, ended) :: map (fun p => (times_power k (fst p) t, snd p)) piles)
    end).

Fixpoint add_multiplicities (table : rows) (s : Z) :=
  match table with [] => s | (m, _) :: table => add_multiplicities table (m + s)%Z end.
Definition terms_of : list part -> list term :=
  collect (fun '((c, powers), table) => ((c * add_multiplicities table 0)%Z, powers)).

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
  Definition table_sum alpha : rows -> R :=
    total (fun r => IZR (fst r) * monomial alpha (map (entry values) (snd r))).
  Definition parts_sum alpha : list part -> R :=
    total (fun p => term_value values (fst p) * table_sum alpha (snd p)).

  Lemma deal_sum k alpha table : forall piles ended,
    let sum '(piles, ended) := table_sum alpha ended +
      total (fun p => entry values (fst p) ^ k * table_sum alpha (snd p)) piles in
    sum (deal table piles ended) = sum (piles, ended) + table_sum (k :: alpha) table.
  Proof.
    cbv zeta; induction table as [|[m [|i row]] table IH]; intros; cbn [deal]; rewrite ?IH;
      unfold table_sum; rewrite ?total_cons; [cbn; ring | destruct alpha; simpl; ring |].
    clear IH; induction piles as [|[j pile] piles IH]; [cbn; ring|]; cbn [put].
    destruct (Z.eqb_spec i j) as [->|]; rewrite !total_cons; simpl in *; rewrite ?total_cons;
      simpl; lra.
  Qed.

  Lemma read_exponent_sum k alpha parts :
    parts_sum alpha (read_exponent k parts) = parts_sum (k :: alpha) parts.
  Proof.
    unfold parts_sum, read_exponent; rewrite total_flat_map. apply total_ext; intros [t table] _.
    destruct k.
    - rewrite total_cons; cbn [fst snd]; rewrite Rplus_0_r; f_equal. unfold table_sum.
      induction table as [|[m [|i row]] table IH]; [easy|..]; cbn [skip];
        rewrite !total_cons, IH; destruct alpha; simpl; ring.
    - pose proof (deal_sum (S k) alpha table [] []) as E; destruct deal as [piles ended].
      set (all := _ :: map _ piles). transitivity (parts_sum alpha all); unfold parts_sum.
      + induction all as [|[[[] ?] []] all IH]; [easy|..]; cbn [filter];
          rewrite ?total_cons, IH; try easy; unfold term_value; cbn; ring.
      + unfold all; rewrite total_cons, total_map; cbn [fst snd].
        rewrite (total_factor (term_value values t) _
          (fun p => entry values (fst p) ^ S k * table_sum alpha (snd p)))
          by (intros; rewrite times_power_value; ring).
        rewrite <- Rmult_plus_distr_l, E; cbn; ring.
  Qed.

  Definition read_monomial alpha (table : rows) :=
    fold_left (fun parts k => read_exponent k parts) alpha [((1%Z, []), table)].

  Theorem read_monomial_sum alpha table :
    total (term_value values) (terms_of (read_monomial alpha table)) = table_sum alpha table.
  Proof.
    transitivity (parts_sum alpha [((1%Z, []), table)]);
      [|unfold parts_sum, term_value; rewrite total_cons; simpl; now rewrite Rplus_0_r, !Rmult_1_l].
    unfold read_monomial; generalize [((1%Z, @nil nat), table)].
    induction alpha as [|k alpha IH]; intros parts; simpl; [|now rewrite IH, read_exponent_sum].
    unfold terms_of; rewrite collect_value; apply total_ext; intros [[c powers] pile] _.
    assert (Sum : forall s, IZR (add_multiplicities pile s) = IZR s + table_sum [] pile).
    { unfold table_sum; induction pile as [|[] pile IH]; intros; [cbn; ring|].
      cbn [add_multiplicities]; rewrite total_cons, IH, plus_IZR; simpl; ring. }
    unfold term_value; cbn [fst snd]; rewrite mult_IZR, Sum; ring.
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
