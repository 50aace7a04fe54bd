(* Enclosures of the slopes of an expression, which serve in place of its derivatives. *)
From Certgen Require Export Balls Contraction.

Fixpoint zip {A} (f : A -> A -> A) (g h : list A) :=
  match g, h with [], _ => h | _, [] => g | a :: g, b :: h => f a b :: zip f g h end.

Section Slopes.
  Variable unit : precision.
  Hypothesis unit_pos : 0 < real_of unit.
  Set Default Proof Using "All".
  Notation encloses := (encloses unit).
  Notation ball_mul := (ball_mul unit).
  Notation one := (ball_Q unit 1).

  (* d is a combination of the delta_i, with coefficients in the balls of g. *)
  Fixpoint slope (g : list ball) (delta : nat -> R) (d : R) : Prop :=
    match g with
    | [] => d = 0
    | b :: g => exists x e, encloses b x /\ slope g (fun i => delta (S i)) e /\ d = x * delta O + e
    end.

  Lemma slope_add g : forall h delta d e,
    slope g delta d -> slope h delta e -> slope (zip ball_add g h) delta (d + e).
  Proof.
    induction g as [|a g IH]; intros h delta d e; [intros ->; now rewrite Rplus_0_l|].
    destruct h; [intros ? ->; now rewrite Rplus_0_r|]. intros (x&d'&?&?&->) (y&e'&?&?&->).
    exists (x + y), (d' + e'); repeat split; auto using encloses_add; ring.
  Qed.

  Lemma slope_map f c : (forall b x, encloses b x -> encloses (f b) (c * x)) ->
    forall g delta d, slope g delta d -> slope (map f g) delta (c * d).
  Proof.
    intros F; induction g; simpl; intros delta d; [intros ->; ring|]. intros (x&e&?&?&->).
    exists (c * x), (c * e); repeat split; auto; ring.
  Qed.

  Lemma slope_scale a c g delta d :
    encloses a c -> slope g delta d -> slope (map (ball_mul a) g) delta (c * d).
  Proof. intros ?; apply slope_map; auto using encloses_mul. Qed.

  Lemma slope_opp g delta d : slope g delta d -> slope (map ball_opp g) delta (- d).
  Proof.
    replace (- d) with (- (1) * d) by ring. apply slope_map; intros.
    replace (- (1) * x) with (- x) by ring; now apply encloses_opp.
  Qed.

  Definition axis i := repeat Zero i ++ [one].

  Lemma slope_axis i : forall delta, slope (axis i) delta (delta i).
  Proof.
    induction i; intros delta.
    - exists (Q2R 1), 0; repeat split; [now apply encloses_Q | unfold Q2R; simpl; field].
    - exists 0, (delta (S i)); repeat split; [apply (IHi (fun i => delta (S i))) | ring].
  Qed.

  (* An enclosure of a function, with its slope between any two points. *)
  Definition slopes (symbols : nat -> ball) := {|
    of_Q q := (ball_Q unit q, []); of_symbol i := (symbols i, axis i);
    add a b := (ball_add (fst a) (fst b), zip ball_add (snd a) (snd b));
    mul a b := (ball_mul (fst a) (fst b),
      zip ball_add (map (ball_mul (fst a)) (snd b)) (map (ball_mul (fst b)) (snd a)));
    opp a := (ball_opp (fst a), map ball_opp (snd a)) |}.

  Lemma slopes_sound symbols u v e :
    (forall i, encloses (symbols i) (u i)) -> (forall i, encloses (symbols i) (v i)) ->
    slope (snd (interpret (slopes symbols) e)) (fun i => u i - v i) (eval u e - eval v e).
  Proof.
    intros U V. apply (interpret_sound (slopes symbols) (fun a x y =>
      encloses (fst a) x /\ encloses (fst a) y /\ slope (snd a) (fun i => u i - v i) (x - y)) u v);
      cbn [slopes of_Q of_symbol add mul opp fst snd].
    - intros; repeat split; auto using encloses_Q; simpl; ring.
    - intros; repeat split; auto. apply (slope_axis i (fun i => u i - v i)).
    - intros a b x x' y y' (?&?&?) (?&?&?); repeat split; auto using encloses_add.
      replace (x + y - _) with (x - x' + (y - y')) by ring. now apply slope_add.
    - intros a b x x' y y' (?&?&?) (?&?&?); repeat split; auto using encloses_mul.
      replace (x * y - _) with (x * (y - y') + y' * (x - x')) by ring.
      auto using slope_add, slope_scale.
    - intros a x x' (?&?&?); repeat split; auto using encloses_opp.
      replace (- x - _) with (- (x - x')) by ring. now apply slope_opp.
  Qed.
End Slopes.
