(* Facts about finite sums and lists. *)
From Coq Require Export Lia Lra Qreals Bool.
From Certgen Require Export Statement.
Open Scope R_scope.

Definition total {A} (f : A -> R) (l : list A) := sum (map f l).

Ltac split_checks := repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H; destruct H
  end.

Lemma total_cons {A} (f : A -> R) a l : total f (a :: l) = f a + total f l.
Proof. reflexivity. Qed.

Lemma total_app {A} (f : A -> R) l m : total f (l ++ m) = total f l + total f m.
Proof. unfold total; induction l; simpl; lra. Qed.

Lemma total_ext {A} (f g : A -> R) l : (forall a, In a l -> f a = g a) -> total f l = total g l.
Proof. intros H; unfold total; f_equal; now apply map_ext_in. Qed.

Lemma total_map {A B} (f : B -> R) (g : A -> B) l : total f (map g l) = total (fun a => f (g a)) l.
Proof. unfold total; now rewrite map_map. Qed.

Lemma total_flat_map {A B} (f : B -> R) (g : A -> list B) l :
  total f (flat_map g l) = total (fun a => total f (g a)) l.
Proof. induction l; simpl; [reflexivity | now rewrite total_app, IHl]. Qed.

Lemma total_scale {A} c (f : A -> R) l : total (fun a => c * f a) l = c * total f l.
Proof. unfold total; induction l; simpl; [|rewrite IHl]; ring. Qed.

Lemma total_factor {A} c (f g : A -> R) l :
  (forall a, In a l -> f a = c * g a) -> total f l = c * total g l.
Proof. intros; rewrite <- total_scale; now apply total_ext. Qed.

Lemma total_plus {A} (f g : A -> R) l : total (fun a => f a + g a) l = total f l + total g l.
Proof. unfold total; induction l; simpl; lra. Qed.

Lemma total_const {A} c (l : list A) : total (fun _ => c) l = INR (length l) * c.
Proof. induction l; [cbn; ring|]. cbn [length]; rewrite total_cons, IHl, S_INR; ring. Qed.

Lemma total_zero {A} (f : A -> R) l : (forall a, In a l -> f a = 0) -> total f l = 0.
Proof. intros H; rewrite (total_ext _ _ _ H), total_const; ring. Qed.

Lemma total_swap {A B} (f : A -> B -> R) l m :
  total (fun a => total (f a) m) l = total (fun b => total (fun a => f a b) l) m.
Proof.
  induction l; [symmetry; now apply total_zero|]. now rewrite total_cons, IHl, <- total_plus.
Qed.

Lemma sum_perm x y : Permutation x y -> sum x = sum y.
Proof. induction 1; simpl; lra. Qed.

Lemma total_perm {A} (f : A -> R) l m : Permutation l m -> total f l = total f m.
Proof. intros; now apply sum_perm, Permutation_map. Qed.

Lemma weighted_total rule f : weighted_sum rule f = total (fun p => fst p * f (snd p)) rule.
Proof. apply total_ext; now intros []. Qed.

Definition count {A} (f : A -> Z) (l : list A) := fold_right (fun a s => f a + s)%Z 0%Z l.

Lemma count_total {A} (f : A -> Z) l : IZR (count f l) = total (fun a => IZR (f a)) l.
Proof. induction l; simpl; [reflexivity | now rewrite plus_IZR, IHl]. Qed.

Lemma length_flat_map {A B} (f : A -> list B) l :
  INR (length (flat_map f l)) = total (fun a => INR (length (f a))) l.
Proof. induction l; simpl; [reflexivity | now rewrite app_length, plus_INR, IHl]. Qed.

Lemma map_flat_map {A B C} (f : B -> C) (g : A -> list B) l :
  map f (flat_map g l) = flat_map (fun a => map f (g a)) l.
Proof. induction l; simpl; [reflexivity | now rewrite map_app, IHl]. Qed.

Lemma NoDup_app {A} (l m : list A) :
  NoDup (l ++ m) <-> NoDup l /\ NoDup m /\ forall a, In a l -> ~ In a m.
Proof.
  induction l as [|a l IH]; simpl; [intuition constructor|].
  rewrite !NoDup_cons_iff, IH, in_app_iff. split.
  - intros (?&?&?&N); repeat split; auto. intros b [<-|]; auto.
  - intros ((?&?)&?&N); repeat split; auto. specialize (N a); tauto.
Qed.

(* Parts are disjoint if a label tells them apart. *)
Lemma NoDup_by_labels {A B C} (part : A -> list B) (labels : A -> list C) (label : B -> C) l :
  NoDup (flat_map labels l) ->
  (forall a, In a l -> NoDup (labels a) -> NoDup (part a)) ->
  (forall a b, In a l -> In b (part a) -> In (label b) (labels a)) -> NoDup (flat_map part l).
Proof.
  induction l as [|a l IH]; simpl; [constructor|]. rewrite !NoDup_app.
  intros (?&?&Apart) Each Label; repeat split; auto.
  intros b Hb (c&?&?)%in_flat_map. apply (Apart (label b)); [|apply in_flat_map]; eauto.
Qed.

Lemma NoDup_by_label {A B C} (part : A -> list B) (name : A -> C) (label : B -> C) l :
  NoDup (map name l) -> (forall a, In a l -> NoDup (part a)) ->
  (forall a b, In a l -> In b (part a) -> label b = name a) -> NoDup (flat_map part l).
Proof.
  intros H ? L. apply (NoDup_by_labels part (fun a => [name a]) label); auto.
  intros; left; symmetry; auto.
Qed.

Lemma NoDup_map_in {A B} (f : A -> B) l :
  (forall a b, In a l -> In b l -> f a = f b -> a = b) -> NoDup l -> NoDup (map f l).
Proof.
  intros H N; induction N as [|a l]; simpl in *; constructor; auto.
  intros (b&E&?)%in_map_iff. apply H in E; subst; auto.
Qed.

Lemma Forall2_maps {A B C} (P : B -> C -> Prop) f g (l : list A) :
  (forall a, In a l -> P (f a) (g a)) -> Forall2 P (map f l) (map g l).
Proof. induction l; simpl; constructor; auto. Qed.

Lemma Forall2_images {A B C E} (P : A -> B -> Prop) (Q : C -> E -> Prop) f g l m :
  Forall2 P l m -> (forall a b, In a l -> P a b -> Q (f a) (g b)) -> Forall2 Q (map f l) (map g m).
Proof. induction 1; simpl; constructor; auto. Qed.

Lemma Forall2_flat_maps {A B C} (P : B -> C -> Prop) f g (l : list A) :
  (forall a, In a l -> Forall2 P (f a) (g a)) -> Forall2 P (flat_map f l) (flat_map g l).
Proof. induction l; simpl; auto using Forall2_app. Qed.

Lemma Forall2_partner {A B} {P : A -> B -> Prop} {l m b} :
  Forall2 P l m -> In b m -> exists a, In a l /\ P a b.
Proof. induction 1; simpl; [easy|]. intros [<-|(?&?&?)%IHForall2]; eauto. Qed.

Lemma flat_map_map {A B C} (f : B -> list C) (g : A -> B) l :
  flat_map f (map g l) = flat_map (fun a => f (g a)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma Forall2_nth {A B} (P : A -> B -> Prop) l m a b :
  Forall2 P l m -> P a b -> forall i, P (nth i l a) (nth i m b).
Proof. induction 1; intros ? [|i]; simpl; auto. Qed.

Lemma Forall2_check {A B} (P : A -> B -> Prop) (Q : B -> Prop) test l m :
  (forall a b, P a b -> test a = true -> Q b) ->
  Forall2 P l m -> forallb test l = true -> Forall Q m.
Proof. intros H; induction 1; simpl; intros; split_checks; constructor; eauto. Qed.

Lemma all_of {A} {f : A -> bool} {l a} : forallb f l = true -> In a l -> f a = true.
Proof. rewrite forallb_forall; auto. Qed.

(* The distinct values of f, without holding all of them at once. *)
Definition add_new {B} (same : forall a b : B, {a = b} + {a <> b}) b seen :=
  if existsb (fun c => if same b c then true else false) seen then seen else b :: seen.
Definition distinct_values {A B} same (f : A -> B) l :=
  fold_left (fun seen a => add_new same (f a) seen) l [].

Lemma in_distinct_values {A B} same (f : A -> B) l a :
  In a l -> In (f a) (distinct_values same f l).
Proof.
  unfold distinct_values. induction l as [|b l IH] using rev_ind; [easy|].
  rewrite fold_left_app, in_app_iff; simpl. unfold add_new at 1; destruct existsb eqn:E.
  - intros [|[<-|[]]]; auto. apply existsb_exists in E as (c&?&?). now destruct same; subst.
  - simpl; intros [|[<-|[]]]; auto.
Qed.

(* Whether no two items are alike, in the manner of quicksort. *)
Section Apart.
  Context {A : Type} (below : A -> A -> bool).

  Fixpoint apart_within (depth : nat) (l : list A) : bool :=
    match l, depth with
    | [], _ => true
    | _, O => false
    | p :: l, S depth =>
        let (low, high) := partition (fun a => below a p) l in
        forallb (below p) high && apart_within depth low && apart_within depth high
    end.
  Definition apart l := apart_within (length l) l.

  Variable stands_for : A -> R -> Prop.
  Hypothesis below_sound :
    forall a b x y, stands_for a x -> stands_for b y -> below a b = true -> x < y.

  Lemma partition_sound f l xs : Forall2 stands_for l xs -> exists low high,
    Permutation xs (low ++ high) /\ forallb f (fst (partition f l)) = true /\
    Forall2 stands_for (fst (partition f l)) low /\ Forall2 stands_for (snd (partition f l)) high.
  Proof.
    induction 1 as [|a x l xs ? _ (low&high&?&?&?&?)]; [exists [], []; simpl; auto|].
    simpl; destruct partition, (f a) eqn:E; simpl in *.
    - exists (x :: low), high; rewrite E; simpl; auto.
    - exists low, (x :: high); auto using Permutation_cons_app.
  Qed.

  Lemma apart_sound l xs : Forall2 stands_for l xs -> apart l = true -> NoDup xs.
  Proof.
    unfold apart; generalize (length l) as depth; intros depth; revert l xs.
    induction depth; intros l xs [|p x l' xs' Hp H]; simpl; try easy; try (intros; apply NoDup_nil).
    destruct (partition_sound (fun a => below a p) _ _ H) as (low&high&P&Low&L&U).
    destruct partition; simpl in *; intros; split_checks.
    assert (Lo : Forall (fun y => y < x) low) by (refine (Forall2_check _ _ _ _ _ _ L Low); eauto).
    assert (Hi : Forall (fun y => x < y) high) by (eapply (Forall2_check _ _ (below p)); eauto).
    rewrite Forall_forall in Lo, Hi. rewrite P; constructor.
    - intros [I%Lo|I%Hi]%in_app_or; lra.
    - apply NoDup_app; repeat split; eauto. intros a ?%Lo ?%Hi; lra.
  Qed.
End Apart.
