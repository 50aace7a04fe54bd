(* The vectors of an orbit as a list, and orbits whose numbers are expressions. *)
From Certgen Require Export Arrangements Expressions.

Definition vectors (o : orbit) : weighted_points :=
  match o with
  | Listed weight values rows =>
    map (fun r => (weight * IZR (fst r), map (entry values) (snd r))) rows
  | Arranged weight values => map (pair weight) (arrangements (length (expand values)) values)
  end.

Lemma in_vectors o c v : In (c, v) (vectors o) <-> has_vector o c v.
Proof.
  destruct o; simpl; rewrite in_map_iff; split.
  - intros ([m row]&[= <- <-]&?); eauto.
  - intros (m&row&?&->&->); now exists (m, row).
  - now intros (x&[= <- <-]&?%in_arrangements).
  - intros [-> ?]; exists v; now rewrite in_arrangements.
Qed.

(* Each vector of an orbit is an arrangement of one of its bases. *)
Definition bases (o : orbit) : list (list R) :=
  match o with
  | Listed _ values rows => map (fun r => map (entry values) (snd r)) rows
  | Arranged _ values => [expand values]
  end.

Lemma vector_base o c v : In (c, v) (vectors o) -> exists b, In b (bases o) /\ Permutation v b.
Proof.
  destruct o; intros H%in_vectors; [|destruct H; simpl; eauto]. destruct H as (m&row&I&_&->).
  eexists; split; [apply in_map_iff; now exists (m, row) | easy].
Qed.

Definition well_formed n (o : orbit) :=
  match o with
  | Listed _ _ _ => True
  | Arranged _ values => NoDup (map fst values) /\ length (expand values) = n
  end.

Inductive formal :=
| FListed (weight : expr) (values : list expr) (rows : list (Z * list Z))
| FArranged (weight : expr) (values : list (expr * nat)).

Definition revalue {A B} (f : A -> B) (values : list (A * nat)) :=
  map (fun p => (f (fst p), snd p)) values.

Definition denote u (f : formal) : orbit :=
  match f with
  | FListed weight values rows => Listed (eval u weight) (map (eval u) values) rows
  | FArranged weight values => Arranged (eval u weight) (revalue (eval u) values)
  end.

Definition is_arranged f := match f with FArranged _ _ => true | _ => false end.
Definition per_base f := match f with FArranged _ values => multinomial values | _ => 1%Z end.

Lemma expand_revalue {A B} (f : A -> B) values : expand (revalue f values) = map f (expand values).
Proof.
  induction values as [|[a k] values IH]; [easy|]; simpl. rewrite map_app, IH; f_equal.
  induction k; simpl; congruence.
Qed.

Lemma repeats_revalue {A B} (f : A -> B) values : repeats (revalue f values) = repeats values.
Proof. induction values; simpl; congruence. Qed.

Lemma picks_revalue {A B} (f : A -> B) values : picks (revalue f values) =
  map (fun p => (f (fst (fst p)), snd (fst p), revalue f (snd p))) (picks values).
Proof.
  induction values as [|[a k] values IH]; [easy|]; simpl. rewrite map_app, IH, !map_map.
  now destruct k.
Qed.

Lemma total_over_bases u f (g : list R -> R) : (forall v b, Permutation v b -> g v = g b) ->
  total (fun p => g (snd p)) (vectors (denote u f)) =
    IZR (per_base f) * total g (bases (denote u f)).
Proof.
  intros G; destruct f; simpl; rewrite !total_map; [simpl; ring|].
  rewrite (total_ext _ (fun _ => g (expand (revalue (eval u) values))))
    by (intros v ?%in_arrangements; auto).
  rewrite total_const, INR_IZR_INZ, arrangements_length. unfold multinomial.
  rewrite repeats_revalue, expand_revalue, map_length; unfold total; simpl; ring.
Qed.
