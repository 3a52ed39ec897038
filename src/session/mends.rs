//! The edits that might get an event past what ACL2 refuses in it, best first.

use super::spelling::near_names;
use super::working::Working;
use crate::acl2::{Denial, Fact, Flaw, Rejection, shown_path};
use crate::advice::{Breakage, BreakageKind};
use crate::edit::Change;
use crate::edit::mentions::{Mention, Passage, Role};
use crate::edit::site::{alike, defined_names, slashes};
use crate::syntax::{Symbol, Value, sym};

pub struct Mend {
    pub cause: Breakage,
    /// They may reach beyond the command.
    pub changes: Vec<Change>,
    /// Whether the event then says something else, or has another name.
    pub is_change: bool,
    /// Whether it is worth a search, if the proof then fails.
    pub is_likely: bool,
}

struct Mender<'a> {
    working: &'a Working,
    rejection: &'a Rejection,
    event: &'a Passage<'a>,
    /// Of the name, in the event itself and not in those that it holds.
    mentions: Vec<Mention<'a>>,
}

pub fn mends(working: &Working, rejection: &Rejection) -> Vec<Mend> {
    let sites = working.sites(&rejection.culprit);
    let (Some(site), Some(flaw)) = (sites.first(), &rejection.flaw) else { return Vec::new() };
    let span = site.event.prefix_start..site.event.span.end;
    let event = Passage::new(&working.source.text, span.clone(), &rejection.package);
    let end = slashes(site.event).map_or(span.end, |at| site.event.parts[at].span.start);
    let name = if matches!(flaw, Flaw::Measure) { sym!(:"MEASURE") } else { rejection.name };
    let mut mentions = event.mentions(name);
    mentions.retain(|it| it.form().span.start < end);
    let mender = Mender { working, rejection, event: &event, mentions };
    match flaw {
        Flaw::Rule(written, functions) => mender.rule(Role::Theory, written, functions),
        Flaw::Formula(written, functions) => mender.rule(Role::Instances, written, functions),
        Flaw::Variable(instance, variables) => mender.variable(instance, variables),
        Flaw::Function { is_in_hint } => mender.function(span.start, *is_in_hint),
        Flaw::Arguments => mender.call_in_hint(),
        Flaw::Measure => mender.measure(),
        Flaw::Taken(book) => mender.new_name(span.start, book.as_deref().map(shown_path)),
    }
}

impl Mender<'_> {
    fn mend(&self, kind: BreakageKind, successors: &[Symbol], changes: Vec<Change>) -> Mend {
        let cause =
            Breakage { successors: successors.into(), ..Breakage::new(kind, self.rejection.name) };
        let book = self.rejection.former.as_ref().and_then(Fact::book_name);
        Mend { cause: Breakage { book, ..cause }, changes, is_change: false, is_likely: true }
    }

    fn replacing(&self, kind: BreakageKind, mentions: &[Mention], names: &[Symbol]) -> Mend {
        let changes = mentions.iter().map(|it| self.event.replaced(it.form(), names));
        self.mend(kind, names, changes.collect())
    }

    fn removing(&self, kind: BreakageKind, part: &Mention) -> Option<Mend> {
        Some(self.mend(kind, &[], vec![self.event.removed(part)?]))
    }

    /// None, if the file defines the name itself: then the event only comes too early.
    fn near_names(&self, kind: BreakageKind, mentions: &[Mention]) -> Vec<Mend> {
        let Rejection { name, lookalikes, event_name, .. } = self.rejection;
        let is_own = defined_names(&self.working.source).iter().any(|it| it.name() == name.name());
        if let Some(successor) = self.rejection.successor.filter(|_| !is_own) {
            return vec![self.replacing(BreakageKind::Renamed, mentions, &[successor])];
        }
        // A function's own name is not in the world while its body is read.
        let own = event_name.filter(|_| kind == BreakageKind::UnknownFunction);
        let others = Vec::from_iter(own.into_iter().chain(lookalikes.iter().copied()));
        let near = near_names(*name, if is_own { &[] } else { &others });
        let is_in_hint =
            |name| self.event.mentions(name).iter().any(|it| it.role() == Some(Role::Theory));
        let near = near
            .into_iter()
            .filter(|it| kind == BreakageKind::UnknownFunction || !is_in_hint(it.0));
        near.map(|(name, is_likely)| Mend { is_likely, ..self.replacing(kind, mentions, &[name]) })
            .collect()
    }

    /// The close names, then the hint without that part, and then the other names.
    fn in_hint(&self, kind: BreakageKind, mentions: &[Mention]) -> Vec<Mend> {
        let Some(first) = mentions.first() else { return Vec::new() };
        let mut mends = self.near_names(kind, mentions);
        let place = mends.partition_point(|it| it.is_likely);
        mends.splice(place..place, self.removing(kind, &first.item()));
        mends
    }

    fn rule(&self, role: Role, written: &Value, functions: &[Symbol]) -> Vec<Mend> {
        // In an instance, the terms that it binds may call a macro of the same name.
        let is_in_term = |it: &Mention| it.is_operator() && it.item().form().span != it.form().span;
        let is_meant = |it: &&Mention| {
            it.role() == Some(role)
                && !(role == Role::Instances && is_in_term(it))
                && !(role == Role::Theory && written.is_cons() && !it.rune().form().value.is_cons())
        };
        let mut mentions: Vec<Mention> = self.mentions.iter().filter(is_meant).cloned().collect();
        // A macro of the user's may take rules after a keyword of its own.
        let is_in_option = |it: &Mention| it.outwards().take(2).any(|it| it.is_option());
        if mentions.is_empty()
            && functions.is_empty()
            && matches!(&self.mentions[..], [only] if is_in_option(only))
        {
            mentions.clone_from(&self.mentions);
        }
        let Some(first) = mentions.first() else { return Vec::new() };
        if !functions.is_empty() {
            let is_in_list = role == Role::Theory && first.rune().form().span == first.form().span;
            let together = (is_in_list && functions.len() > 1).then_some(functions);
            let choices = together.into_iter().chain(functions.chunks(1));
            let replacing =
                choices.map(|names| self.replacing(BreakageKind::MacroInHint, &mentions, names));
            return replacing
                .chain(self.removing(BreakageKind::MacroInHint, &first.item()))
                .collect();
        }
        let (kind, name) = (BreakageKind::UnknownRule, self.rejection.name);
        // The name may still be there, with rules of another class.
        let bare = (written.is_cons() && self.rejection.lookalikes.contains(&name))
            .then(|| self.replacing(kind, &[first.rune()], &[name]));
        bare.into_iter().chain(self.in_hint(kind, &mentions)).collect()
    }

    fn variable(&self, instance: &Value, variables: &[Symbol]) -> Vec<Mend> {
        let bound = |instance: &Value| Vec::from_iter(instance.iter().filter_map(Value::head));
        let is_binding = |it: &&Mention| {
            let around = it.outwards().nth(2).map(|it| it.form().value.clone()).unwrap_or_default();
            it.is_operator()
                && around.head() == Some(sym!(:"INSTANCE"))
                && instance.nodes().any(|part| {
                    part.head() == around.head()
                        && alike(part.nth(1), around.nth(1))
                        && bound(part) == bound(&around)
                })
        };
        let Some(mention) = self.mentions.iter().find(is_binding) else { return Vec::new() };
        let (kind, bound) = (BreakageKind::StrayVariable, bound(instance));
        let free = Vec::from_iter(variables.iter().filter(|it| !bound.contains(it)));
        let strays = bound.iter().filter(|it| !variables.contains(it) && !it.is_keyword()).count();
        let is_likely = free.len() <= strays;
        let renaming = |&&name: &&Symbol| Mend {
            is_likely,
            ..self.replacing(kind, std::slice::from_ref(mention), &[name])
        };
        let removal = mention.parent().and_then(|binding| self.removing(kind, &binding));
        free.iter().map(renaming).chain(removal).collect()
    }

    fn function(&self, start: usize, is_in_hint: bool) -> Vec<Mend> {
        let kind = BreakageKind::UnknownFunction;
        let is_call = |it: &Mention| it.is_operator() && !self.event.is_quoted(it);
        if is_in_hint {
            let hinted = self.mentions.iter().filter(|it| it.role().is_some());
            return self.in_hint(kind, &Vec::from_iter(hinted.cloned()));
        }
        let is_meant = |it: &&Mention| is_call(it) || it.role().is_some();
        let mut mentions: Vec<Mention> = self.mentions.iter().filter(is_meant).cloned().collect();
        // A macro may make the call, as `define` does of the type of a formal.
        if !mentions.iter().any(is_call) {
            mentions.clone_from(&self.mentions);
        }
        let likely = self.near_names(kind, &mentions).into_iter().filter(|it| it.is_likely);
        let mut mends = Vec::from_iter(likely.map(|mend| Mend { is_change: true, ..mend }));
        // What is known to be a new name is followed in the rest of the file, macros included.
        if let ([mend], Some(new)) = (&mut mends[..], self.rejection.successor) {
            let source = &self.working.source;
            let rest = Passage::new(&source.text, start..source.end(), &self.rejection.package);
            let uses = rest.mentions(self.rejection.name).into_iter();
            let uses =
                uses.filter(|it| it.is_operator() && !rest.is_quoted(it) || it.role().is_some());
            let changes = uses.map(|it| rest.replaced(it.form(), &[new]));
            let more = Vec::from_iter(changes.filter(|it| !mend.changes.contains(it)));
            mend.changes.extend(more);
        }
        mends
    }

    /// One for each part that calls it, since some of the calls may be right.
    fn call_in_hint(&self) -> Vec<Mend> {
        let calls = self.mentions.iter().filter(|it| it.is_operator() && it.role().is_some());
        let calls = calls.filter(|it| it.role() != Some(Role::Theory));
        calls.filter_map(|it| self.removing(BreakageKind::WrongArguments, &it.item())).collect()
    }

    fn measure(&self) -> Vec<Mend> {
        let measure = self.mentions.first().and_then(Mention::next);
        Vec::from_iter(measure.and_then(|it| self.removing(BreakageKind::NeedlessMeasure, &it)))
    }

    fn new_name(&self, start: usize, book: Option<String>) -> Vec<Mend> {
        let Rejection { name, lookalikes, package, .. } = self.rejection;
        let source = &self.working.source;
        let rest = Passage::new(&source.text, start..source.end(), package);
        let stars = usize::from(name.name().starts_with(b"*"));
        let (star, stem) = name.name().split_at(stars);
        let names =
            [&b"MY-"[..], b"OWN-", b"THIS-"].map(|it| package.intern(&[star, it, stem].concat()));
        let is_free = |it: &Symbol| !lookalikes.contains(it) && rest.mentions(*it).is_empty();
        let Some(new) = names.into_iter().find(is_free).filter(|_| !self.mentions.is_empty())
        else {
            return Vec::new();
        };
        let changes = rest.mentions(*name).into_iter().map(|it| rest.replaced(it.form(), &[new]));
        let mut mend = self.mend(BreakageKind::NameTaken, &[new], changes.collect());
        (mend.cause.book, mend.is_change) = (book, true);
        vec![mend]
    }
}

/// Whether there is anything to try.
pub fn has_mends(working: &Working, denial: &Denial) -> bool {
    denial.rejection.as_ref().is_some_and(|it| !mends(working, it).is_empty())
}
