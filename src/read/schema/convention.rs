//! Chooses the decimal mark or the date order of a column that is being read again.
//!
//! Where a cell can be read in two ways, the user's option comes first, then another convention
//! that the file plainly shows, and then the training file's.

use super::job::{FileConventions, Job};
use crate::base::Result;
use crate::read::messages::{self, ColumnNotice};
use crate::read::token::Token;
use crate::read::values::{
    ColumnFormat, DecimalMark, Fits, RawColumn, date, lenient_date, number_in,
};

impl Job<'_> {
    pub(super) fn numbers(
        &self,
        raw: &RawColumn,
        fits: Fits<DecimalMark>,
        given: Option<DecimalMark>,
        detected: &FileConventions,
        notices: &mut Vec<ColumnNotice>,
    ) -> Result<ColumnFormat> {
        let name = self.column.name();
        let ColumnFormat::Numbers {
            decimal: trained,
            signs,
            unit,
        } = &self.trained.format
        else {
            return Ok(self.trained.format.clone());
        };
        let mark = match fits {
            Fits::Both => *trained,
            Fits::Only(mark) => Some(mark),
            Fits::Ambiguous(index) => {
                // A sign that the training column never had is settled by the sizes that it gives.
                let is_new = !raw.tokens[index].text.contains(|c| signs.contains(c));
                let by_size = || is_new.then(|| self.mark_by_size(raw))?;
                let usual = trained.or(self.loaded.format.decimal());
                let mark = given.or(detected.mark).or_else(by_size).or(usual);
                if let (None, Some(error)) = (mark, &self.loaded.error) {
                    return Err(error.clone());
                }
                mark.or(Some(DecimalMark::Point))
            }
        };
        let guessed = fits.is_ambiguous() && trained.is_none();
        if let Some(mark) = mark.filter(|&mark| given != Some(mark))
            && (*trained == Some(mark.other()) || guessed)
            && let Some((token, number)) = first_difference(raw, [mark, mark.other()], number_in)
            && (!guessed || token.text.parse() != Ok(number.value))
        {
            let value = number.value.to_string();
            let option = fits
                .is_ambiguous()
                .then(|| messages::set_decimal(mark.other().symbol()));
            notices.push(messages::other_convention(name, token, &value, option));
        }
        let units = raw.units();
        let mut others = (units.iter()).filter(|(own, ..)| own.is_some() && own != unit);
        if let Some((_, cells, token)) = others.next() {
            let cells = cells + others.map(|other| other.1).sum::<usize>();
            notices.push(messages::other_unit(name, token, cells, unit.as_deref()));
        }
        Ok(raw.number_format(mark, unit.clone()))
    }

    fn mark_by_size(&self, raw: &RawColumn) -> Option<DecimalMark> {
        let range = self.trained.range?;
        let [point, comma] = DecimalMark::BOTH.map(|mark| {
            let numbers = raw.values().filter_map(|token| number_in(token, mark));
            numbers.filter(|n| range.is_far_from(n.value)).count()
        });
        (point != comma).then_some(DecimalMark::BOTH[usize::from(comma < point)])
    }

    pub(super) fn dates(
        &self,
        raw: &RawColumn,
        fits: Fits<bool>,
        given: Option<bool>,
        detected: &FileConventions,
        notices: &mut Vec<ColumnNotice>,
    ) -> Result<ColumnFormat> {
        let name = self.column.name();
        let ColumnFormat::Dates {
            day_first: trained,
            timed,
            local,
            ..
        } = self.trained.format
        else {
            return Ok(self.trained.format.clone());
        };
        let own = self.loaded.format.day_first();
        let day_first = match fits {
            Fits::Both => None,
            Fits::Only(day_first) => Some(day_first),
            Fits::Ambiguous(index) => {
                let order = given.or(detected.day_first).or(trained).or(own);
                Some(order.ok_or_else(|| messages::order_unknown(name, &raw.tokens[index]))?)
            }
        };
        let date = |token: &Token, order| lenient_date::parse(&token.text, order, local);
        if let Some(order) =
            day_first.filter(|&order| trained == Some(!order) && given != Some(order))
            && let Some((token, micros)) = first_difference(raw, [order, !order], date)
        {
            let value = date::iso(micros);
            let option = fits.is_ambiguous().then(|| messages::set_day_first(!order));
            notices.push(messages::other_convention(name, token, &value, option));
        }
        let ends = ["Z", "UTC", "+00:00"];
        let in_utc = |token: &Token| ends.iter().any(|end| token.text.ends_with(end));
        if local && raw.values().next().is_some() && raw.values().all(in_utc) {
            notices.push(messages::now_in_utc(name));
        }
        Ok(ColumnFormat::Dates {
            day_first,
            timed,
            local,
            dotted_month_first: raw.dotted_month_first,
        })
    }
}

/// The first token that the two conventions read differently, with its value under the first.
fn first_difference<C: Copy, V: PartialEq>(
    raw: &RawColumn,
    [chosen, other]: [C; 2],
    read: impl Fn(&Token, C) -> Option<V>,
) -> Option<(&Token, V)> {
    let differs = |token: &&Token| read(token, chosen) != read(token, other);
    let token = raw.values().find(differs)?;
    Some((token, read(token, chosen)?))
}
