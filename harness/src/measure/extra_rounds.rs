//! What is still open, and so which cases get the next bursts of a lone core.

use std::time::Duration;

use itertools::{Itertools, iproduct};
use sjt_probe::statistics::MIN_ROUNDS;
use sjt_probe::widths::Ceiling;

use super::options::Budget;
use super::plan;
use crate::case::pair::{self, Pair};
use crate::case::setup::Setup;
use crate::case::{Case, HEADLINE_N};
use crate::evidence::Data;
use crate::evidence::claims::{self, Claim, Verdict};
use crate::record::Sample;
use crate::record::plan::Entry;

/// A claim that is still open after this many lone rounds sits on the edge of its range.
const MOST_ROUNDS: usize = 64;

/// Several cores may never be alone at once. After this many rounds in a row without a lone sample, a
/// job is given up, unless a claim needs it.
const MOST_EMPTY_ROUNDS: u32 = 10;

/// A claim's rounds take one control along, and all of them while one is off by more than this.
const STRAY_CONTROL: f64 = 0.01;

/// What a round is wanted for, the most urgent first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Headline,
    Claims,
    FirstGains,
    Gains,
    /// Lone figures for claims that a wide margin settled without one.
    ClaimFigures,
    FirstTables,
    MoreGains,
    Tables,
}

/// Cases that should have been alone together in so many rounds.
struct Want {
    stage: Stage,
    cases: Vec<Case>,
    rounds: usize,
}

struct Group {
    entries: Vec<Entry>,
    /// The wants of the gains and tables that are not yet met.
    wants: Vec<Want>,
    /// The wants of the claims, which come and go with the verdicts.
    claims: Vec<Want>,
    bears_on_a_claim: bool,
    last_round: u32,
    due: Duration,
    /// Rounds in a row that brought no ratio on a lone core.
    empty_rounds: u32,
}

/// A round beyond the plan.
pub struct Extra {
    pub number: u32,
    pub entries: Vec<Entry>,
    /// The round should not start before this time.
    pub due: Duration,
    pub is_for_a_claim: bool,
}

pub struct ExtraRounds {
    groups: Vec<Group>,
    lone_rounds: usize,
    spacing: Duration,
    /// The claims with a verdict, and those that this sweep could give one.
    pub verdicts: [usize; 2],
    gains: usize,
}

/// Both sides of each pair that `entries` have.
fn sides(entries: &[Entry], pairs: &[Pair]) -> Vec<Vec<Case>> {
    let both = |(pair, sink): (&Pair, _)| -> Option<Vec<Case>> {
        let side = |algorithm| {
            let cases = entries.iter().map(|entry| entry.case);
            cases
                .filter(|case| {
                    (case.algorithm, case.sink, case.setup) == (algorithm, sink, Setup::Burst)
                })
                .min_by_key(|case| case.count)
        };
        [pair.over, pair.under].into_iter().map(side).collect()
    };
    iproduct!(pairs, pair::SINKS).filter_map(both).collect()
}

impl Group {
    fn is_job(&self) -> bool {
        self.entries[0].case.setup != Setup::Burst
    }

    fn has(&self, case: Case) -> bool {
        self.entries.iter().any(|entry| entry.case == case)
    }

    fn list_wants(&mut self, data: &Data, lone_rounds: usize) {
        let cases = self.entries.iter().map(|entry| entry.case);
        let tables: Vec<Vec<Case>> = match cases.clone().find(|case| case.threads == 1) {
            // A job that is not a slice is too small to have windows.
            Some(one) if self.is_job() => cases
                .filter(|case| (2..=data.machine.cpus).contains(&case.threads) && case.is_slice())
                .map(|case| vec![one, case])
                .collect(),
            _ => vec![cases.collect()],
        };
        let gains: Vec<Vec<Case>> =
            sides(&self.entries, &[&pair::ALL[..], &pair::CONTROLS].concat());
        let stages: [(Stage, &[Vec<Case>], usize); 5] = [
            (Stage::FirstGains, &gains, MIN_ROUNDS),
            (Stage::Gains, &gains, lone_rounds / 2),
            (Stage::FirstTables, &tables, MIN_ROUNDS),
            (Stage::MoreGains, &gains, lone_rounds),
            (Stage::Tables, &tables, lone_rounds / 2),
        ];
        self.wants = stages
            .into_iter()
            .flat_map(|(stage, all, rounds)| {
                all.iter().cloned().map(move |cases| Want {
                    stage,
                    cases,
                    rounds,
                })
            })
            .collect();
        self.drop_met_wants(data);
    }

    fn drop_met_wants(&mut self, data: &Data) {
        self.wants
            .retain(|want| data.top_rounds(&want.cases) < want.rounds);
    }

    fn open(&self) -> impl Iterator<Item = &Want> + Clone {
        let is_given_up: bool = self.is_job() && self.empty_rounds >= MOST_EMPTY_ROUNDS;
        let wants = self.claims.iter().chain(&self.wants);
        wants.filter(move |want| !is_given_up || want.stage <= Stage::Claims)
    }
}

impl ExtraRounds {
    pub fn new(plan: &[Entry], taken: &[Sample], budget: &Budget) -> Self {
        let probed = plan::groups(plan).filter(|entries| entries[0].case.setup != Setup::Run);
        let mut groups: Vec<Group> = probed
            .map(|entries| Group {
                entries: entries.to_vec(),
                wants: Vec::new(),
                claims: Vec::new(),
                bears_on_a_claim: false,
                last_round: entries[0].rounds,
                due: Duration::ZERO,
                empty_rounds: 0,
            })
            .collect();
        for sample in taken {
            if let Some(group) = groups.iter_mut().find(|group| group.has(sample.case)) {
                group.last_round = group.last_round.max(sample.number);
            }
        }
        Self {
            gains: groups
                .iter()
                .map(|group| sides(&group.entries, &pair::ALL).len())
                .sum(),
            groups,
            lone_rounds: budget.lone_rounds,
            spacing: budget.spacing,
            verdicts: [0; 2],
        }
    }

    /// Lists all wants afresh, which is needed when the states of the samples have changed.
    pub fn review(&mut self, data: &Data) {
        for group in &mut self.groups {
            group.list_wants(data, self.lone_rounds);
        }
        self.review_claims(data);
    }

    fn review_claims(&mut self, data: &Data) {
        self.verdicts = [0; 2];
        self.groups
            .iter_mut()
            .for_each(|group| group.claims.clear());
        for claim in claims::judge(data) {
            let has_verdict: bool = claim.grounds.is_some();
            self.verdicts[0] += usize::from(has_verdict);
            self.verdicts[1] += usize::from(has_verdict || !claim.cases.is_empty());
            let Some(&first) = claim.cases.first() else {
                continue;
            };
            let is_open: bool = claim.verdict == Verdict::Inconclusive;
            let Some(group) = self.groups.iter_mut().find(|group| group.has(first)) else {
                continue;
            };
            group.bears_on_a_claim = true;
            let (stage, rounds) = match claim.claim {
                Claim::CompileTimeN if is_open => (Stage::Headline, MOST_ROUNDS),
                _ if is_open => (Stage::Claims, MOST_ROUNDS),
                _ => (Stage::ClaimFigures, MIN_ROUNDS),
            };
            if claim.top_rounds < rounds && (!group.is_job() || first.is_slice()) {
                let is_off: bool = data.error(first, data.top_state()) > Some(STRAY_CONTROL);
                let control = sides(&group.entries, &pair::CONTROLS)
                    .into_iter()
                    .take(if is_off { usize::MAX } else { 1 })
                    .flatten();
                let cases: Vec<Case> = claim.cases.into_iter().chain(control).collect();
                group.claims.push(Want {
                    stage,
                    cases,
                    rounds,
                });
            }
        }
    }

    /// Takes note of a round of the group of `case`, which ended at `now`, and whose samples `data` has.
    pub fn after_round(
        &mut self,
        data: &Data,
        (case, number): (Case, u32),
        was_empty: bool,
        now: Duration,
    ) {
        let Some(group) = self.groups.iter_mut().find(|group| group.has(case)) else {
            return;
        };
        group.last_round = group.last_round.max(number);
        group.empty_rounds = if was_empty { group.empty_rounds + 1 } else { 0 };
        // Jobs cost much, and lone moments on several cores come in spells.
        let pause: u32 = if group.is_job() {
            1 << group.empty_rounds.min(4)
        } else {
            1
        };
        group.due = now + self.spacing * pause;
        group.drop_met_wants(data);
        if group.bears_on_a_claim {
            self.review_claims(data);
        }
    }

    /// The gains that have enough rounds for an interval, and all of them.
    pub fn gains(&self) -> [usize; 2] {
        let wants = self.groups.iter().flat_map(|group| &group.wants);
        let is_gain = |want: &&Want| {
            pair::ALL
                .iter()
                .any(|pair| pair.over == want.cases[0].algorithm)
        };
        let open: usize = wants
            .filter(|want| want.stage == Stage::FirstGains)
            .filter(is_gain)
            .count();
        [self.gains - open, self.gains]
    }

    /// The most urgent round that is due, or else the first that will be.
    pub fn next(&self, data: &Data, now: Duration, only_claims: bool) -> Option<Extra> {
        if data.ceiling == Ceiling::NoProbes {
            return None;
        }
        let open = self
            .groups
            .iter()
            .filter_map(|group| Some((group, group.open().map(|want| want.stage).min()?)))
            .filter(|&(_, stage)| !only_claims || stage <= Stage::Claims);
        let (group, stage) = open.min_by_key(|&(group, stage)| {
            let case: Case = group.entries[0].case;
            // Claims take turns. Elsewhere it is better to finish some than to begin all.
            let waiting_since: Option<Duration> = (stage == Stage::Claims).then_some(group.due);
            let preference = (
                group.is_job(),
                case.n.abs_diff(HEADLINE_N),
                case.sink.reads(),
            );
            (group.due.max(now), stage, waiting_since, preference)
        })?;
        // Now and then the headline takes its group's other claims along, which a wide margin may
        // settle while the headline waits for a lone core.
        let served: Stage = match stage {
            Stage::Headline if group.last_round.is_multiple_of(3) => Stage::Claims,
            _ => stage,
        };
        let wanted = group
            .open()
            .filter(|want| want.stage <= served)
            .flat_map(|want| &want.cases);
        let entries = group
            .entries
            .iter()
            .filter(|entry| wanted.clone().contains(&entry.case));
        Some(Extra {
            number: group.last_round + 1,
            entries: entries.copied().collect(),
            due: group.due,
            is_for_a_claim: stage <= Stage::Claims,
        })
    }
}
