//! Numbers with a unit or a currency code beside them, or in full-width digits.

use std::borrow::Cow;

use super::number::{self, DecimalMark, Number};
use super::spelling::is_invisible;

/// Only these may stand before a number: any other letters there make a code, such as `A12`.
const CURRENCIES: &str = "AED ARS AUD BOB BRL CAD CHF CLP CNY COP CRC CUP CZK DKK DOP EGP EUR GBP \
    GTQ HKD HNL HUF IDR ILS INR JPY KES KRW MXN MYR NGN NIO NOK NZD PAB PEN PHP PKR PLN PYG RMB RON \
    RUB SAR SEK SGD THB TRY TWD UAH USD UYU VES VND ZAR US$ U$S MX$ AU$ CA$ NZ$ HK$ NT$ RD$ R$ A$ \
    C$ S$ S/. S/ Bs. Bs Rs. Rs Rp kr. kr zł Kč ₩ ₽ ₺ ₪ ₱ ₫ ₦ ₡ ₲ ฿";
/// Only these may touch the number before them: `12B` is a seat, and `3rd` a place.
const MEASURES: &str = "kg g gr mg µg μg mcg t lb oz km m cm mm µm μm nm mi ft in yd m2 m² m3 m³ \
    cm2 cm² cm3 km2 km² ha sqft l lt ml dl cl cc gal h hr min s sec seg ms yr km/h kmh kph mph m/s \
    ° º °c ºc °f ºf ℃ ℉ kw kwh wh mah hp cv hz khz mhz ghz kb mb gb tb kcal cal kj bpm rpm mmhg \
    kpa hpa psi bar db ppm px mg/dl mg/l g/l g/dl mmol/l kg/m2 kg/m² 円 元";
const MAX_UNIT_LENGTH: usize = 16;

/// `１２．５` as `12.5`. Invisible characters are dropped.
pub(super) fn narrow(text: &str) -> Cow<'_, str> {
    const WIDENING: u32 = '０' as u32 - '0' as u32;
    if text.is_ascii() {
        return text.into();
    }
    let narrowed = |symbol: char| match symbol {
        '！'..='～' => char::from_u32(symbol as u32 - WIDENING).unwrap_or(symbol),
        '\u{3000}' => ' ',
        '￥' => '¥',
        _ => symbol,
    };
    let visible = text.chars().filter(|&symbol| !is_invisible(symbol));
    visible.map(narrowed).collect()
}

/// Reads what `number::parse` does, and also `76.0 kg`, `USD 8,663.65` and `１２`.
pub(crate) fn parse(text: &str, mark: DecimalMark) -> Option<Number> {
    number::parse(text, mark).or_else(|| {
        let text = narrow(text);
        number::parse(&text, mark).or_else(|| number::parse(&split(&text)?.0, mark))
    })
}

/// The unit of a number, in one spelling for `Kg` and `kg`, or `year` and `years`.
pub(crate) fn of(text: &str) -> Option<String> {
    let text = narrow(text);
    match (DecimalMark::BOTH.into_iter()).find_map(|mark| number::parse(&text, mark)) {
        Some(number) => number.unit.map(String::from),
        None => split(&text).map(|(_, unit)| key(unit)),
    }
}

/// Whether it is surely a unit, and not just a word after a number.
pub(super) fn is_known(unit: &str) -> bool {
    matches!(unit, "$" | "€" | "£" | "¥" | "₹" | "%")
        || MEASURES.split(' ').any(|measure| measure == unit)
        || CURRENCIES.split(' ').any(|currency| currency == unit)
}

fn key(unit: &str) -> String {
    let unit = unit.trim_end_matches('.');
    let mut currencies = CURRENCIES.split(' ');
    if let Some(currency) = currencies.find(|currency| currency.eq_ignore_ascii_case(unit)) {
        return currency.to_owned();
    }
    let lower = unit.to_lowercase().replace('º', "°");
    match lower.strip_suffix('s') {
        Some("mese") => "mes".to_owned(),
        Some(one) if one.len() > 1 && lower != "mes" && !is_known(&lower) => one.to_owned(),
        _ => lower,
    }
}

/// The number with its signs, and the unit that was beside it.
fn split(text: &str) -> Option<(String, &str)> {
    let first = text.find(|symbol: char| symbol.is_ascii_digit())?;
    let lead = text[..first].trim_matches(|c: char| c.is_whitespace() || "(+-−$".contains(c));
    if lead.is_empty() || lead == "." || lead == "," || lead.starts_with(['€', '£', '¥']) {
        return unit_after(text);
    }
    let start = text.len() - text.trim_start_matches(['(', '+', '-', '−']).len();
    let (signs, rest) = text.split_at(start);
    let currency = (CURRENCIES.split(' ')).find(|currency| rest.starts_with(currency))?;
    let amount = rest[currency.len()..].trim_start();
    Some((format!("{signs}{amount}"), &rest[..currency.len()]))
}

fn unit_after(text: &str) -> Option<(String, &str)> {
    let (text, close) = text.strip_suffix(')').map_or((text, ""), |t| (t, ")"));
    let starts_unit = |c: char| c.is_alphabetic() || "°℃℉₩₽₺₪₱₫₦₡₲฿".contains(c);
    let (amount, unit) = text.split_at(text.find(starts_unit)?);
    let is_word = unit.len() <= MAX_UNIT_LENGTH
        && (unit.chars()).all(|c| starts_unit(c) || "/.$²³23".contains(c));
    // A lone capital is a block, a size or a million sooner than a unit.
    let is_capital = matches!(unit.as_bytes(), [b'A'..=b'Z']) && unit != "L";
    let fits = amount.ends_with(char::is_whitespace) || (!is_capital && is_known(&key(unit)));
    (is_word && fits).then(|| (format!("{}{close}", amount.trim_end()), unit))
}
