//! Amending the return specifiers of `define` and `more-returns`.

use super::editor::Editor;
use super::plan::{Recipe, Target, WAYS, Way, hidden};
use super::site::alike;
use super::{options, rule};
use crate::syntax::{Form, Symbol, Value, sym};

/// Those of a `define`.
pub fn specifiers(define: &Form) -> &[Form] {
    match options::option(define, sym!(:"RETURNS")) {
        Some(returns) if returns.operator() == b"MV" => &returns.parts[1..],
        Some(returns) => std::slice::from_ref(returns),
        None => &[],
    }
}

fn has_theorem(specifier: &Form) -> bool {
    options::split(specifier).1.iter().any(|part| part.value.as_bytes().is_none())
}

/// Those that the failed theorem is named after, or else all.
pub fn definitions_at_fault<'a>(target: &Target, mut all: Vec<&'a Form>) -> Vec<&'a Form> {
    let theorem = target.name.map(Symbol::name).unwrap_or_default();
    let is_named = |definition: &&Form| {
        let function = definition.value.nth(1).as_symbol().map(Symbol::name).unwrap_or_default();
        let mut stems = theorem.split(|&byte| byte == b'.').take(1).chain([theorem]);
        stems.any(|stem| stem.ends_with(&[b"-OF-", function].concat()))
    };
    if all.iter().any(is_named) {
        all.retain(is_named);
    }
    all
}

/// The specifiers that may have made the failed theorem, likeliest first.
pub fn suspects<'a>(target: &Target, specifiers: &'a [Form]) -> Vec<&'a Form> {
    let theorem = target.name.map(Symbol::name).unwrap_or_default();
    let name = |value: &Value| value.as_symbol().map(Symbol::name);
    let doubts = |specifier: &Form| {
        if let Some(given) = options::option(specifier, sym!(:"NAME")) {
            return name(&given.value)
                .filter(|&given| given == theorem || given.contains(&b'<'))
                .map(|_| 0);
        }
        let (value, kind) = (name(specifier.value.car())?, specifier.value.nth(1));
        let stem = name(kind).or(name(kind.car())).map(|it| [it, b"-OF-"].concat());
        let is_of_kind = stem.is_some_and(|stem| theorem.starts_with(&stem));
        let is_of_value = theorem.ends_with(&[b".", value].concat());
        (is_of_kind || theorem.starts_with(b"RETURN-TYPE-OF-"))
            .then_some(2 * usize::from(!is_of_value) + usize::from(!is_of_kind))
    };
    let with_theorems = specifiers.iter().filter(|it| has_theorem(it));
    let mut ranked: Vec<_> = with_theorems.filter_map(|it| Some((doubts(it)?, it))).collect();
    ranked.sort_by_key(|&(doubts, _)| doubts);
    let least = ranked.first().map(|&(doubts, _)| doubts);
    ranked.into_iter().filter(|&(doubts, _)| Some(doubts) == least).map(|(_, it)| it).collect()
}

/// The options that the specifier needs.
fn amended(
    target: &Target,
    editor: &Editor,
    specifier: &Form,
    way: Way,
) -> Option<Vec<(Symbol, Value)>> {
    let hyp = rule::stronger_hyp(target, editor, specifier).map(|hyp| Some((sym!(:"HYP"), hyp)));
    let others = target.amendments().map(|amendment| {
        let written = options::option(specifier, amendment.part);
        Some((amendment.part, target.merged(amendment, written, way)?))
    });
    hyp.into_iter().chain(others).collect()
}

/// With the specifier amended where it stands.
pub fn in_place<'a>(target: &Target<'a>, specifiers: &[Form]) -> Vec<Recipe<'a>> {
    let suspects = suspects(target, specifiers);
    let choices = suspects.iter().flat_map(|specifier| WAYS.map(|way| (specifier, way)));
    let plan = |(specifier, way): (&&Form, Way)| {
        target.planned(|Recipe { editor, .. }| {
            for (key, value) in amended(target, editor, specifier, way)? {
                options::set_in_list(editor, specifier, key, &value);
            }
            Some(())
        })
    };
    choices.filter_map(plan).collect()
}

/// A lemma about the function itself cannot come before its `:returns`. So the failed specifier,
/// and those after it, move to a `more-returns` that the lemmas can precede. All that is left in
/// the plan's `after`.
pub fn deferred<'a>(target: &Target<'a>, define: &Form, way: Way) -> Option<Recipe<'a>> {
    let all = specifiers(define);
    let failed = *suspects(target, all).first()?;
    target.planned(|plan| {
        let editor = &mut plan.editor;
        let mut moved = Vec::new();
        for specifier in
            all.iter().filter(|it| it.span.start >= failed.span.start && has_theorem(it))
        {
            let is_failed = specifier.span == failed.span;
            let mut new =
                if is_failed { amended(target, editor, specifier, way)? } else { Vec::new() };
            let (old, others) = options::split(specifier);
            for [key, value] in old {
                if !new.iter().any(|(amended, _)| alike(&key.value, &Value::Sym(*amended))) {
                    new.push((key.value.as_symbol()?, editor.value_of(value)));
                }
            }
            let (documentation, kinds): (Vec<&Form>, _) =
                others.into_iter().partition(|part| part.value.as_bytes().is_some());
            let name = editor.value_of(specifier.parts.first()?);
            let theorem = theorem_name(target, editor, define, specifier, is_failed, all.len() > 1);
            new.extend(theorem.map(|theorem| (sym!(:"NAME"), theorem)));
            let head = [name.clone()].into_iter().chain(kinds.iter().map(|it| editor.value_of(it)));
            moved.push(
                head.chain(new.into_iter().flat_map(|(key, value)| [key.into(), value])).collect(),
            );

            let kept = [name].into_iter().chain(documentation.iter().map(|it| editor.value_of(it)));
            let text = editor.form(&kept.collect(), editor.column(specifier.span.start));
            editor.replace(specifier.span.clone(), &text);
        }
        if define.span != target.form().span {
            moved.insert(0, editor.value_of(define.parts.get(1)?));
        }
        let more = Value::cons(Symbol::acl2("MORE-RETURNS").into(), Value::list(moved));
        plan.after = [hidden(&std::mem::take(&mut plan.before)), vec![more]].concat();
        Some(())
    })
}

/// The name that `define` gives the theorem, which `more-returns` may have to be told.
fn theorem_name(
    target: &Target,
    editor: &Editor,
    define: &Form,
    specifier: &Form,
    is_failed: bool,
    is_multiple: bool,
) -> Option<Value> {
    let failed = target.name.filter(|_| options::option(specifier, sym!(:"NAME")).is_none())?;
    if is_failed {
        return Some(failed.into());
    }
    let written = editor.value_of(specifier);
    let kind = written.nth(1);
    let is_call = kind.iter().count() == 2 && kind.nth(1) == written.car();
    let stem = kind
        .as_symbol()
        .or(kind.head().filter(|_| is_call))
        .map_or(&b"RETURN-TYPE"[..], Symbol::name);
    let function = define.value.nth(1).as_symbol()?.name();
    let value = if is_multiple { [b".", written.head()?.name()].concat() } else { Vec::new() };
    let name = [stem, b"-OF-", function, &value].concat();
    Some(Symbol::intern(failed.package(), &name).into())
}
