//! Detection of codes, such as postcodes, among whole numbers. They stay numbers, with a notice.

use super::column_names::{name_has, named_as_key};
use super::screen::NumericSummary;
use crate::prep::common::unique;

const POSTCODE_WORDS: &str =
    "zip zipcode postcode postalcode postal codigopostal pincode cp cep plz fips ubigeo";
const CODE_WORDS: &str = "code cod codigo código cve sku";
/// `lines_of_code` and `postal_rate` are quantities after all.
const QUANTITY_WORDS: &str =
    "of per count lines size length rate cost total index income population";

/// `values` are the column's training values, all of them whole.
pub(crate) fn holds_codes(name: &str, values: &[f64], summary: &NumericSummary) -> bool {
    let named = name_has(name, POSTCODE_WORDS) || name_has(name, CODE_WORDS) || named_as_key(name);
    let five_digits = summary.low >= 10_000.0 && summary.high < 100_000.0;
    if summary.low < 0.0 || name_has(name, QUANTITY_WORDS) || !(named || five_digits) {
        return false;
    }
    let distinct = unique(values);
    if named {
        distinct.len() > 2
    } else {
        // Amounts that repeat this much are prices or salaries, and those are round.
        let is_round = |value: &&f64| [0.0, 5.0, 9.0].contains(&(*value % 10.0));
        let round = distinct.iter().filter(is_round).count();
        (5..=values.len() / 5).contains(&distinct.len()) && 5 * round < 3 * distinct.len()
    }
}
