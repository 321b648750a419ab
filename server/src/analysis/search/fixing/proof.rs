//! A failure's derivation, lifted back from the witness to rules with variables.

use rustc_hash::FxHashMap;

use crate::analysis::finding::{Cause, Failure, Inference, Label, Node, Reason, Scup};
use crate::analysis::search::normal_forms;
use crate::program::{Program, Unifier, original_name, renamed_apart};
use crate::syntax::{
    Atom, Head, Literal, LiteralKind, Name, Relation, Rule, StmtId, Term, TermKind, Terms, is_step_variable,
};

/// Beyond this many rules, atoms are left as they are.
const MOST_RULES: usize = 80;

/// One use of a rule, with variables of its own.
pub struct Use<'a> {
    pub stmt: StmtId,
    pub rule: Rule,
    /// Which rule of a clash, or which literal of a constraint, it serves.
    pub side: usize,
    /// 0 for a constraint, 1 for the rules of a clash and those just below a constraint.
    pub depth: usize,
    pub inference: Option<&'a Inference>,
}

#[derive(Default)]
pub struct Proof<'a> {
    pub uses: Vec<Use<'a>>,
    pub unifier: Unifier,
    /// The literals that no rule of the proof derives.
    pub leaves: Vec<Literal>,
    /// The positive leaves, each with the fact that it stands for.
    facts: Vec<(Atom, &'a Node)>,
    /// Atoms are not replaced by the rules that derive them.
    keeps_conditions: bool,
    /// Two rules may read two values for one key, even if the witness has one.
    is_general: bool,
}

/// The normal rule that an inference with this head is an instance of.
pub fn source_rule(program: &Program, inference: &Inference, head: Option<&Atom>) -> Option<Rule> {
    let forms = normal_forms(program.entry(inference.stmt).rules().get(inference.rule)?);
    let fits = |atom: &Atom| head.and_then(Atom::value).is_some_and(|ground| atom.admits(&ground));
    let normal = forms.into_iter().find(|normal| normal.head.as_ref().is_none_or(fits))?;
    Some(Rule::with_head(normal.head.map_or(Head::Empty, |head| Head::Literal(head.into())), normal.body))
}

impl<'a> Proof<'a> {
    pub fn add(
        &mut self,
        stmt: StmtId,
        rule: &Rule,
        side: usize,
        depth: usize,
        inference: Option<&'a Inference>,
    ) -> &Use<'a> {
        let copy = self.uses.len();
        self.uses.push(Use { stmt, rule: renamed_apart(rule, copy), side, depth, inference });
        &self.uses[copy]
    }

    /// Adds the rule or fact that makes `node` true, and returns its head.
    fn add_node(&mut self, program: &Program, node: &'a Node, side: usize, depth: usize) -> Option<Atom> {
        let rule = match &node.reason {
            Reason::Rule(inference) => source_rule(program, inference, Some(&node.atom))?,
            _ => Rule::new(node.atom.clone(), Vec::new()),
        };
        self.add(node.origin()?, &rule, side, depth, node.inference()).rule.head_atom().cloned()
    }

    /// Replaces each derived atom in the bodies by the rule that derives it, breadth first.
    /// `is_link` picks the literals that are accounted for otherwise.
    fn unfold(&mut self, program: &Program, failure: &'a Failure, is_link: impl Fn(usize, usize) -> bool) {
        let mut next = 0;
        while let Some(Use { rule, side, depth, inference, .. }) = self.uses.get(next) {
            let (body, side, depth, inference) = (rule.body.clone(), *side, *depth, *inference);
            for (position, literal) in body.into_iter().enumerate().filter(|(position, _)| !is_link(next, *position)) {
                let node = inference
                    .and_then(|inference| inference.premises.get(position)?.nodes.first())
                    .map(|id| &failure.reasons[*id]);
                let is_derived = |node: &&Node| match &node.reason {
                    Reason::Rule(inference) => node.label == Label::True && !inference.guessed,
                    // Where one layer overrides another, a fact may give way like any rule.
                    Reason::Fact(_) => program.spared().is_some(),
                    _ => false,
                };
                let derived = node
                    .filter(is_derived)
                    .filter(|_| self.uses.len() < MOST_RULES && !self.keeps_conditions)
                    .zip(literal.positive_atom());
                let side = if depth == 0 { position } else { side };
                match derived.and_then(|(node, atom)| Some((self.add_node(program, node, side, depth + 1)?, atom))) {
                    Some((head, atom)) => {
                        self.unifier.unify_arguments(atom, &head);
                    }
                    None if node.is_some_and(|node| node.label == Label::Undecided) => {}
                    // A fact of the encoding holds for every input.
                    None if !self.keeps_conditions
                        && literal.is_ground()
                        && literal.positive_atom().is_some()
                        && node.is_some_and(|node| matches!(node.reason, Reason::Fact(_))) => {}
                    None => {
                        self.join_same_value(&literal, node.filter(|_| !self.is_general));
                        self.leaves.push(literal);
                    }
                }
            }
            next += 1;
        }
    }

    /// Where two rules read one fact for one key, as `age(P,A)` and `age(P,B)` may, they mean the same value.
    fn join_same_value(&mut self, literal: &Literal, node: Option<&'a Node>) {
        let Some((atom, node)) = literal.positive_atom().filter(|atom| atom.args.len() > 1).zip(node) else { return };
        let key = |atom: &Atom| self.unifier.resolve(&atom.args[..atom.args.len() - 1].to_vec());
        match self.facts.iter().find(|(other, fact)| fact.atom == node.atom && key(other) == key(atom)) {
            Some((other, _)) => {
                self.unifier.unify_arguments(other, atom);
            }
            None => self.facts.push((atom.clone(), node)),
        }
    }

    /// The rules of the loop, each joined to the one before. Use `n` is link `n` of the path.
    /// The other conditions of those rules stay as they are written.
    pub fn of_loop(program: &Program, failure: &'a Failure, scup: &'a Scup) -> Option<Self> {
        Self { keeps_conditions: true, ..Self::default() }.with_loop(program, failure, scup)
    }

    fn with_loop(self, program: &Program, failure: &'a Failure, scup: &'a Scup) -> Option<Self> {
        let mut proof = self;
        for link in scup.path.iter().take(MOST_RULES) {
            proof.add(
                link.inference.stmt,
                &source_rule(program, &link.inference, Some(&link.head.to_atom()))?,
                0,
                1,
                Some(&link.inference),
            );
        }
        for (index, link) in scup.path.iter().enumerate() {
            let previous = proof.uses.get((index + scup.path.len() - 1) % scup.path.len())?.rule.head_atom()?;
            proof.unifier.unify_arguments(previous, proof.uses.get(index)?.rule.body.get(link.via)?.atom()?);
        }
        proof.unfold(program, failure, |copy, position| scup.path.get(copy).is_some_and(|link| link.via == position));
        Some(proof)
    }

    pub fn of(program: &Program, failure: &'a Failure) -> Option<Self> {
        Self::default().with(program, failure)
    }

    /// The same for any input that goes through these rules, and not only for one with the witness's coincidences.
    pub fn general(program: &Program, failure: &'a Failure) -> Option<Self> {
        Self { is_general: true, ..Self::default() }.with(program, failure)
    }

    fn with(self, program: &Program, failure: &'a Failure) -> Option<Self> {
        let mut proof = self;
        match &failure.cause {
            Cause::Constraint(inference) => {
                proof.add(inference.stmt, &source_rule(program, inference, None)?, 0, 0, Some(inference));
            }
            Cause::Clash(sides) => {
                let [earlier, later] = sides.map(|side| &failure.reasons[side]);
                let head = proof.add_node(program, later, 1, 1)?;
                match proof.add_node(program, earlier, 0, 1) {
                    Some(other) => {
                        proof.unifier.unify_arguments(&head, &other);
                    }
                    None => proof.leaves.push(head.opposite().into()),
                }
            }
            Cause::Loop(scup) => return proof.with_loop(program, failure, scup),
            Cause::Core(_) | Cause::Claim(_) | Cause::Unexplained(..) => return None,
        }
        proof.unfold(program, failure, |_, _| false);
        Some(proof)
    }

    /// All that must hold of the input for the derivation to go through.
    pub fn conditions(&self) -> Vec<Literal> {
        let equations = self
            .unifier
            .residue
            .iter()
            .map(|(left, right)| Literal::comparison(left.clone(), Relation::Equal, right.clone()));
        let mut conditions: Vec<Literal> = Vec::new();
        for literal in self.leaves.iter().cloned().chain(equations).map(|literal| self.unifier.resolve(&literal)) {
            let is_settled =
                matches!(literal.kind, LiteralKind::Comparison(_)) && literal.is_ground() || literal.is_steps();
            if !is_settled && !conditions.contains(&literal) {
                conditions.push(literal);
            }
        }
        conditions.sort_by_key(|literal| (literal.positive_atom().is_none(), literal.atom().is_some()));
        conditions
    }
}

/// Only one variable of a rule can be its part's parameter. Any other step needs a proper variable.
fn capitalised(stem: &str) -> String {
    if is_step_variable(stem) { stem.to_uppercase() } else { stem.to_owned() }
}

/// The rule with the names that its variables had in the source, numbered where they meet, and `_` for those used once.
pub fn readable(rule: &Rule) -> Rule {
    let rule =
        &Rule { body: rule.body.iter().filter(|literal| !literal.is_steps()).cloned().collect(), ..rule.clone() };
    let (mut names, mut uses) = (FxHashMap::<Name, Term>::default(), FxHashMap::<Name, usize>::default());
    rule.subterms(&mut |term| term.as_variable().into_iter().for_each(|name| *uses.entry(name).or_default() += 1));
    let plain: Vec<Literal> = rule.body.iter().filter(|literal| literal.positive_atom().is_some()).cloned().collect();
    for name in rule.variables() {
        let stem = original_name(name).split('\'').next().unwrap_or("X");
        let candidates = std::iter::once(stem.to_owned())
            .chain((2..).map(|n| format!("{}{n}", capitalised(stem))))
            .map(Term::variable);
        let mut free = candidates.filter(|candidate| !names.values().any(|taken| taken == candidate));
        let new = if uses[&name] == 1 && !is_step_variable(stem) && plain.variables().contains(&name) {
            Some(TermKind::Anonymous.into())
        } else {
            free.next()
        };
        names.extend(new.map(|new| (name, new)));
    }
    rule.substituted(|name| names.get(&name).cloned())
}
