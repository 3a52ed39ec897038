//! The cap on a result, which goes into a model's context.

use serde_json::Value as Json;

/// In bytes of JSON, not counting code.
const LONGEST_RESULT: usize = 24_000;
/// An array keeps one item for each this many characters that a string keeps.
const CHARACTERS_PER_ITEM: usize = 64;
/// What a client copies into a file or submits, and so is never cut.
const CODE: [&str; 8] =
    ["code", "diff", "events", "event", "hypothesis", "stronger_guard", "include", "shared_fix"];

/// The object with its longest strings and arrays cut in the middle until it fits, and then marked
/// `truncated`.
pub fn capped(mut result: Json) -> Json {
    let mut kept = LONGEST_RESULT;
    while result.to_string().len() - code_length(&result) > LONGEST_RESULT
        && kept > CHARACTERS_PER_ITEM
    {
        kept = kept * 3 / 4;
        cut(&mut result, kept);
        result["truncated"] = true.into();
    }
    result
}

fn code_length(json: &Json) -> usize {
    let of_field = |(name, value): (&String, &Json)| match CODE.contains(&name.as_str()) {
        true => value.to_string().len(),
        false => code_length(value),
    };
    match json {
        Json::Array(items) => items.iter().map(code_length).sum(),
        Json::Object(fields) => fields.iter().map(of_field).sum(),
        _ => 0,
    }
}

fn cut(json: &mut Json, kept: usize) {
    let items = (kept / CHARACTERS_PER_ITEM).max(2);
    match json {
        Json::String(text) if text.chars().count() > kept => {
            let mut characters: Vec<char> = text.chars().collect();
            characters.splice(kept / 2..characters.len() - kept / 2, " [...] ".chars());
            *text = characters.into_iter().collect();
        }
        Json::Array(all) => {
            if all.len() > items {
                all.drain(items / 2..all.len() - items / 2);
            }
            all.iter_mut().for_each(|item| cut(item, kept));
        }
        Json::Object(all) => {
            // Only the variables of a counter-example can be so many.
            let mut room = 0..kept;
            all.retain(|name, _| name.len() <= kept && room.next().is_some());
            let prose = all.iter_mut().filter(|(name, _)| !CODE.contains(&name.as_str()));
            prose.for_each(|(_, item)| cut(item, kept));
        }
        _ => {}
    }
}

#[test]
fn a_long_result_keeps_its_ends_and_says_that_it_is_cut() {
    use serde_json::json;
    let short = json!({ "forms": [{ "output": "3" }] });
    assert_eq!(capped(short.clone()), short);
    let forms: Vec<_> =
        (0..500).map(|n| json!({ "n": n, "output": "é".repeat(n) + "end" })).collect();
    let result = capped(json!({ "forms": forms }));
    assert!(result.to_string().len() <= LONGEST_RESULT && result["truncated"] == true);
    let forms = result["forms"].as_array().unwrap();
    let last = forms.last().unwrap();
    assert_eq!((&forms[0]["n"], &last["n"]), (&json!(0), &json!(499)));
    assert!(last["output"].as_str().unwrap().ends_with("éend"));
}

#[test]
fn code_is_whole_and_takes_no_room_from_the_rest() {
    use serde_json::json;
    let (code, events) = ("(a)".repeat(LONGEST_RESULT), vec!["(lemma)".repeat(99); 999]);
    let form = json!({ "repair": { "code": code }, "events": events, "output": "b".repeat(999) });
    assert_eq!(capped(form.clone()), form);
    let result = capped(json!({ "diff": code, "error": code }));
    assert!(result["diff"] == code && result["error"] != code);
}
