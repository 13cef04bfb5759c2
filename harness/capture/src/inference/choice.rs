//! Weighs what the names say against what the traffic says, for a parallel bus.

use super::{
    Choice,
    parallel::{CLEAR_LEAD, Candidate, Found, PLAINLY_A_BUS, Search},
    signal::carrying,
};
use crate::{
    ChannelMap,
    channels::{E2, NEEDED_FOR_PARALLEL, STRONG},
};
use lcdqual_protocol::line;

/// Names that a person chose give way only to a reading that makes this many bits more sense.
const OVERRULES_NAMES: f32 = 15.0;

/// Each reading is its `--map` option, and what that gives.
pub(crate) fn ambiguous(readings: [(String, String); 2]) -> String {
    let [first, second] = readings.map(|(option, what)| format!("  {option} gives {what}"));
    format!(
        "two readings of the channels fit about equally well, so neither was decoded. Run the command again with the right one:\n{first}\n{second}\nIf neither is right, give the lines that you know in --map."
    )
}

impl Search<'_> {
    /// Whether the two maps put different signals on a line that both have.
    fn differ(&self, first: &ChannelMap, second: &ChannelMap) -> bool {
        let signal = |channel: usize| carrying(self.signals, channel);
        let differs = |&(channel, line): &(usize, u16)| {
            second.channel_of(line).is_some_and(|other| signal(other) != signal(channel))
        };
        first.pairs().iter().any(differs)
    }

    /// Whether the names lead to a design's own copy of the traffic that `best` reads at the pins.
    fn is_copy_of(&self, named: &Candidate, best: &Candidate) -> bool {
        let may_be_handshake =
            named.enable().is_some_and(|channel| !self.hints.names_display_enable(channel));
        let is_far_worse = may_be_handshake && best.sense >= named.sense + OVERRULES_NAMES;
        // A convincing reading has been weighed against the other copies already, and lost.
        best.enable() != named.enable()
            && best.shares_text(named)
            && (named.is_convincing() || is_far_worse)
    }

    /// `named` holds the buses that strong names settle, and `guessed` those that any names do.
    pub(super) fn choose(
        &self,
        named: &ChannelMap,
        guessed: &ChannelMap,
    ) -> Result<Option<Choice>, String> {
        let on_bus = line::PARALLEL | E2;
        let (named, guessed) = (named.only(on_bus), guessed.only(on_bus));
        let mut is_named = named.has(NEEDED_FOR_PARALLEL);
        let (mut by_names, unnamed) =
            (if is_named { &named } else { &guessed }, ChannelMap::default());
        let (mut found, mut own) = (self.run(by_names), self.weigh(by_names));
        // Names that are all wrong can outweigh a short capture, so look once without them.
        let names_fail = is_named && !own.as_ref().is_some_and(Candidate::is_convincing);
        if names_fail && found.close.is_empty() {
            found = Search { hints: &self.hints.muted(), ..*self }.run(&unnamed);
        }
        let Found { close: found, twins } = found;
        if own.take_if(|own| found.first().is_some_and(|best| self.is_copy_of(own, best))).is_some()
        {
            (is_named, by_names) = (false, &unnamed);
        }
        let by_names_alone = || {
            let is_confirmed = own.as_ref().is_some_and(Candidate::is_convincing);
            let usable = is_named || own.as_ref().is_some_and(Candidate::data_lines_move);
            let sense = own.as_ref().map_or(f32::NEG_INFINITY, |own| own.sense);
            usable.then(|| Choice {
                is_confirmed,
                sense,
                ..Choice::of(self.with_second_enable(by_names))
            })
        };
        let Some(best) = found.first() else {
            return Ok(by_names_alone());
        };
        let mut map = self.with_second_enable(&best.map);
        let is_rival = |other: &&Candidate| {
            let enable = other.enable();
            let is_other_half = map.has(E2)
                && enable != best.enable()
                && [line::E, E2].iter().any(|&line| map.channel_of(line) == enable);
            !is_other_half && !other.writes_as(best)
        };
        let rival = found.iter().find(is_rival);
        let agrees = by_names.has(NEEDED_FOR_PARALLEL) && !self.differ(&map, by_names);
        // Names with no traffic behind them give way to any bus, and names with an init to none.
        let alive = own.as_ref().filter(|own| {
            own.has_init() || own.data_lines_move() && own.out_of_step.count_ones() <= 1
        });
        let overrules = alive.is_none_or(|own| {
            !own.has_init() && best.sense >= PLAINLY_A_BUS.max(own.sense + OVERRULES_NAMES)
        });
        let names_keep_up = own.as_ref().is_some_and(|own| own.score >= best.score - CLEAR_LEAD);
        match rival {
            Some(_) if is_named && (agrees || alive.is_some()) => return Ok(by_names_alone()),
            Some(_) if names_keep_up => return Ok(by_names_alone()),
            Some(rival) => {
                return Err(ambiguous(
                    [best, rival].map(|one| (self.hints.as_option(&one.map), one.excerpt())),
                ));
            }
            None if is_named && !agrees && !overrules => return Ok(by_names_alone()),
            None => {}
        }
        if agrees && is_named {
            // A signal that is called R/W may belong to something else.
            let rw_is_unrelated = own.as_ref().is_some_and(|own| {
                own.out_of_step & line::RW != 0
                    || best.sense >= own.sense + OVERRULES_NAMES && !own.has_init()
            });
            for lines in [if rw_is_unrelated { 0 } else { line::RW }, E2, line::DB_LOW] {
                map.extend_with(&named.only(lines));
            }
        }
        let warnings = (is_named && !agrees).then(|| self.crossed(&named, &map)).flatten();
        let twins =
            twins.into_iter().filter(|twin| twin.enable().is_some_and(|enable| !map.uses(enable)));
        Ok(Some(Choice {
            twins: twins.map(|twin| self.with_second_enable(&twin.map)).collect(),
            warnings: warnings.into_iter().collect(),
            is_settled: best.is_settled,
            sense: best.sense,
            ..Choice::of(map)
        }))
    }

    /// A warning if the traffic is on the named channels, but in another order.
    fn crossed(&self, named: &ChannelMap, used: &ChannelMap) -> Option<String> {
        let is_misnamed =
            |&(channel, line): &(usize, u16)| self.hints.weight(channel, line) < Some(STRONG);
        let misnamed =
            ChannelMap::from_pairs(used.pairs().iter().copied().filter(is_misnamed).collect());
        let is_named = |pair: &(usize, u16)| named.uses(pair.0);
        (misnamed.lines() != 0 && misnamed.pairs().iter().all(is_named))
            .then(|| super::crossed(self.hints, &misnamed))
    }
}
