//! The cap on a result, which goes into a model's context.

use serde_json::Value as Json;

/// In bytes of JSON.
const LONGEST_RESULT: usize = 24_000;
/// An array keeps one item for each this many characters that a string keeps.
const CHARACTERS_PER_ITEM: usize = 64;

/// The object with its longest strings and arrays cut in the middle until it fits, and then marked
/// `truncated`.
pub fn capped(mut result: Json) -> Json {
    let mut kept = LONGEST_RESULT;
    while result.to_string().len() > LONGEST_RESULT && kept > CHARACTERS_PER_ITEM {
        kept = kept * 3 / 4;
        cut(&mut result, kept);
        result["truncated"] = true.into();
    }
    result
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
            all.values_mut().for_each(|item| cut(item, kept));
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
