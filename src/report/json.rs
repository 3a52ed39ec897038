//! The JSON record of a failure. Each of ACL2's bytes becomes the code point of the same number.

use std::collections::BTreeMap;

use serde::Serialize;

use super::remark::sentence;
use super::written::{Circumstances, Written};
use crate::advice::fault::{Fault, Reach};
use crate::advice::{Advice, Kind, Repair, StopReason, Verdict};
use crate::syntax::{Symbol, Value, layout, print};

const VERSION: u32 = 1;

/// Every key is always there; one that does not apply is `null` or empty.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Record {
    version: u32,
    /// Where the event is written, for a caller that knows.
    pub file: Option<String>,
    pub line: Option<usize>,
    kind: Option<Kind>,
    theorem: Option<String>,
    package: String,
    verdict: &'static str,
    causes: Vec<CauseRecord>,
    events: Vec<String>,
    assumed: Vec<String>,
    obstacle: Option<String>,
    declined: Option<String>,
    looping: Vec<String>,
    remarks: Vec<String>,
    counterexample: Option<BTreeMap<String, String>>,
    constructed: BTreeMap<String, String>,
    states: Vec<String>,
    broken_step: Option<BrokenStepRecord>,
    sides: Vec<Side>,
    corollary: Option<String>,
    cycle: Vec<String>,
    broken_call: Option<BrokenCallRecord>,
    correction: Option<CorrectionRecord>,
    stop_reason: Option<&'static str>,
    error: Option<String>,
    candidates: Vec<LeadRecord>,
    similar: Vec<String>,
    found_by: Vec<crate::advice::EngineName>,
    source_lemma: Option<String>,
    source_theorem: Option<String>,
    source_book: Option<String>,
    seconds: f64,
}

#[derive(Clone, Debug, Serialize)]
struct CauseRecord {
    kind: crate::advice::BreakageKind,
    name: String,
    successors: Vec<String>,
    book: Option<String>,
    text: String,
}

#[derive(Clone, Debug, Serialize)]
struct Side {
    term: String,
    value: String,
}

#[derive(Clone, Debug, Serialize)]
struct BrokenCallRecord {
    function: String,
    call: String,
    condition: String,
    stronger_guard: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
struct BrokenStepRecord {
    invariant: String,
    step: String,
    next: String,
    conjunct: String,
    first_state: Option<String>,
    reached: Option<bool>,
    broken_in: Option<String>,
    strengthening: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
struct CorrectionRecord {
    hypothesis: Option<String>,
    status: &'static str,
    events: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
struct LeadRecord {
    event: String,
    status: &'static str,
    finishes: bool,
}

fn status(proved: bool) -> &'static str {
    if proved { "proved" } else { "tested" }
}

impl Record {
    pub fn new(advice: &Advice) -> Record {
        Record::within(advice, &Circumstances::default())
    }

    pub fn within(advice: &Advice, circumstances: &Circumstances) -> Record {
        let flat = |value: &Value| print(value, &advice.package);
        let laid_out = |value: &Value| layout(value, &advice.package);
        let events = |repair: &Repair| {
            let written = circumstances.written.clone();
            written.unwrap_or_else(|| Written::plain(repair, &advice.package)).into_events()
        };
        let changed = |event: &Value| {
            circumstances.written.as_ref().map_or_else(|| laid_out(event), |it| it.event.clone())
        };
        // Names are in upper case, as ACL2 prints them, unless that would change them.
        let name = |symbol: Symbol| match flat(&Value::Sym(symbol)) {
            barred if barred.contains('|') => barred,
            plain => plain.to_ascii_uppercase(),
        };
        let correction = super::words::correction(advice);
        let cause = |cause: &crate::advice::Breakage| CauseRecord {
            kind: cause.kind,
            name: name(cause.name),
            successors: cause.successors.iter().copied().map(name).collect(),
            book: cause.book.clone(),
            text: super::causes::cause(cause),
        };
        let mut record = Record {
            version: VERSION,
            kind: Some(advice.kind),
            theorem: advice.name.map(name),
            causes: advice.causes.iter().map(cause).collect(),
            assumed: (circumstances.assumed.iter().copied().map(name))
                .chain(circumstances.books.iter().map(|book| book.file()))
                .collect(),
            obstacle: circumstances.obstacle.as_ref().map(ToString::to_string),
            declined: circumstances.declined.clone(),
            looping: advice.looping.iter().copied().map(name).collect(),
            remarks: advice.remarks.iter().map(|it| sentence(it, &advice.package)).collect(),
            correction: correction.map(|correction| CorrectionRecord {
                hypothesis: (!advice.is_refused()).then(|| flat(&correction.hypothesis)),
                status: match correction.repair {
                    None if advice.is_refused() => "open",
                    _ => status(correction.repair.is_some()),
                },
                events: (correction.repair.as_ref())
                    .map_or_else(|| vec![changed(&correction.event)], events),
            }),
            package: crate::syntax::latin1(advice.package.name()),
            similar: advice.similar.iter().copied().map(name).collect(),
            seconds: advice.elapsed.as_millis() as f64 / 1000.0,
            ..Record::default()
        };
        match &advice.verdict {
            Verdict::Proved(repair) => {
                record.verdict = "proved";
                record.events = events(repair);
                record.found_by.clone_from(&repair.engines);
                if let Some(source) = repair.source() {
                    // A learned book's symbols need not exist in this session.
                    record.source_lemma = Some(source.lemma.to_string());
                    record.source_theorem = source.theorem.map(|theorem| theorem.to_string());
                    record.source_book.clone_from(&source.book);
                } else if let Some(precedent) = &repair.precedent {
                    record.source_theorem = Some(precedent.theorem.to_string());
                    record.source_book.clone_from(&precedent.book);
                }
            }
            Verdict::False(refutation) => {
                record.verdict = "false";
                let bindings = refutation.bindings.iter();
                record.counterexample = Some(
                    bindings.map(|(variable, value)| (name(*variable), flat(value))).collect(),
                );
                let side = |(term, value): &_| Side { term: flat(term), value: flat(value) };
                record.sides = refutation.sides.iter().map(side).collect();
                let typed =
                    refutation.bindings.iter().filter(|it| *refutation.shown(&it.1) != it.1);
                record.constructed =
                    typed.map(|it| (name(it.0), flat(refutation.shown(&it.1)))).collect();
                record.states = refutation.states.iter().map(flat).collect();
                match &refutation.fault {
                    Fault::Statement => {}
                    Fault::Step(broken) => {
                        let (first, reach) = broken.runs.as_ref().map(|it| (&it.0, &it.1)).unzip();
                        record.broken_step = Some(BrokenStepRecord {
                            invariant: name(broken.invariant),
                            step: flat(&broken.step),
                            next: flat(&broken.next),
                            conjunct: flat(&broken.conjunct),
                            first_state: first.map(flat),
                            reached: reach.map(|it| *it == Reach::Reached),
                            broken_in: if let Some(Reach::Broken(state)) = reach {
                                Some(flat(state))
                            } else {
                                None
                            },
                            strengthening: broken.strengthening.iter().map(flat).collect(),
                        });
                    }
                    Fault::Corollary(corollary) => record.corollary = Some(flat(corollary)),
                    Fault::Cycle(calls) => record.cycle = calls.iter().map(flat).collect(),
                    Fault::BrokenCall(broken) => {
                        record.broken_call = Some(BrokenCallRecord {
                            function: name(broken.function),
                            call: flat(&broken.call),
                            condition: flat(&broken.condition),
                            stronger_guard: broken.stronger_guard.as_ref().map(flat),
                        });
                    }
                }
            }
            Verdict::Open(impasse) => {
                record.verdict = "open";
                record.stop_reason = Some(match &impasse.reason {
                    StopReason::Budget => "budget",
                    StopReason::Exhausted | StopReason::Obstacle => "exhausted",
                    StopReason::Refused => "refused",
                    StopReason::Cancelled => "cancelled",
                    StopReason::Memory => "memory",
                    StopReason::Broken(cause) => {
                        record.error = Some(cause.clone());
                        "broken"
                    }
                });
                record.candidates.extend(impasse.leads.iter().map(|lead| LeadRecord {
                    event: laid_out(&lead.lemma.placed()),
                    status: status(lead.proved),
                    finishes: lead.finishes,
                }));
            }
        }
        record
    }

    /// One line of JSON, with its newline.
    pub fn to_line(&self) -> String {
        line(self)
    }
}

pub(super) fn line(object: &impl Serialize) -> String {
    let json = serde_json::to_string(object).expect("it has only strings as keys");
    // Some readers of lines take this code point, a common byte of UTF-8, for a line break.
    json.replace('\u{85}', "\\u0085") + "\n"
}
