(* The values of many expressions, with each power that they share computed only once. *)
From Certgen Require Export Expressions.

Scheme Equality for expr.

(* The bases of powers stand in groups, by the first symbol that they hold. *)
Fixpoint first_symbol e :=
  match e with
  | Int _ | Ratio _ => O
  | Symbol i => S i
  | Add a b | Sub a b | Mul a b => match first_symbol a with O => first_symbol b | i => i end
  | Opp a | Over a _ | Pow a _ => first_symbol a
  end.

Fixpoint add_base (i : nat) e (groups : list (list expr)) :=
  match i with
  | O => (e :: hd [] groups) :: tl groups
  | S i => hd [] groups :: add_base i e (tl groups)
  end.

Fixpoint with_bases (groups : list (list expr)) e :=
  match e with
  | Add a b | Sub a b | Mul a b => with_bases (with_bases groups a) b
  | Opp a | Over a _ => with_bases groups a
  | Pow a _ => let i := first_symbol a in
      if existsb (expr_beq a) (nth i groups []) then groups else add_base i a groups
  | _ => groups
  end.

Section Powers.
  Context {A : Type} (ops : arithmetic A).
  Notation mul := (mul _ ops).

  (* Under the power p stand the powers 2p and 2p + 1. Coq computes a node of such an endless tree
     when it is first read, and keeps it. *)
  CoInductive tree := Node { root : A; even : tree; odd : tree }.
  CoFixpoint grow (a : A) (make : unit -> A) := let b := make tt in
    Node b (grow a (fun _ => mul b b)) (grow a (fun _ => mul a (mul b b))).
  Fixpoint subtree t p :=
    match p with xH => t | xO p => even (subtree t p) | xI p => odd (subtree t p) end.

  Lemma subtree_grow a p :
    exists make, subtree (grow a (fun _ => a)) p = grow a make /\ make tt = power ops a p.
  Proof.
    induction p as [p (make&E&M)|p (make&E&M)|]; simpl; rewrite ?E, <- ?M; eexists; now split.
  Qed.

  Definition powers_of e := let a := interpret ops e in (e, grow a (fun _ => a)).
  Definition look_up (table : list (list (expr * tree))) e :=
    option_map (fun entry p => root (subtree (snd entry) p))
      (find (fun entry => expr_beq e (fst entry)) (nth (first_symbol e) table [])).

  Definition interpret_all (F : list expr) :=
    map (interpret_with ops (look_up (map (map powers_of) (fold_left with_bases F [])))) F.

  Theorem interpret_all_each F : interpret_all F = map (interpret ops) F.
  Proof.
    apply map_ext; generalize (fold_left with_bases F []); intros groups e; unfold interpret.
    induction e; simpl; rewrite ?IHe, ?IHe1, ?IHe2; try easy. destruct k; [easy|].
    unfold look_up; destruct find eqn:E; [|easy].
    apply find_some in E as [I Same%internal_expr_dec_bl].
    rewrite (map_nth (map powers_of) groups [] _ : nth _ _ [] = _) in I.
    apply in_map_iff in I as (b&<-&_); simpl in *; subst.
    now destruct (subtree_grow (interpret ops b) (Pos.of_succ_nat k)) as (make&->&M).
  Qed.
End Powers.
