//! What is still open, and so which cases get the next bursts of a lone core.

use std::collections::BTreeMap;
use std::time::Duration;

use itertools::{Itertools, iproduct};
use sjt_probe::statistics::MIN_ROUNDS;
use sjt_probe::widths::Ceiling;
use sjt_subjects::PLACES;

use super::options::Budget;
use super::plan;
use super::schedule::Stage;
use crate::case::algorithm::Family;
use crate::case::pair::{self, Pair};
use crate::case::setup::Setup;
use crate::case::{Case, HEADLINE_N};
use crate::evidence::Data;
use crate::evidence::claims::{self, Claim, Judged, Verdict};
use crate::record::Sample;
use crate::record::plan::Entry;

/// A claim that is still open after this many lone rounds sits on the edge of its range.
const MOST_ROUNDS: usize = 64;

/// With this many, each place of the code can outvote a stray round.
const ALL_PLACES: usize = 3 * PLACES;

/// A claim's rounds take one control along, and all of them while one is off by more than this.
const STRAY_CONTROL: f64 = 0.01;

/// A group's first round hardly waits for a lone core, so that it soon has figures in some state.
const FIRST_WAIT: Duration = Duration::from_millis(10);

/// After a round that waited in vain, a group leaves this many times as long to the others. Its next
/// round waits twice as long.
const PAUSE: u32 = 3;

/// Cases that should have been alone together in so many rounds.
struct Want {
    stage: Stage,
    rounds: usize,
    cases: Vec<Case>,
}

struct Group {
    entries: Vec<Entry>,
    /// The wants of the gains and tables that are not yet met.
    wants: Vec<Want>,
    /// The wants of the claims, which come and go with the verdicts.
    claims: Vec<Want>,
    bears_on_a_claim: bool,
    /// The gains that have an interval on a lone core, and all of them.
    gains: [usize; 2],
    last_round: u32,
    due: Duration,
    wait: Duration,
}

/// A round beyond the plan.
pub struct Extra {
    pub number: u32,
    pub entries: Vec<Entry>,
    /// The round should not start before this time.
    pub due: Duration,
    /// How long it waits for a lone core.
    pub wait: Duration,
}

pub struct ExtraRounds {
    groups: Vec<Group>,
    budget: Budget,
    /// The claims with a verdict, and those that this sweep could give one.
    pub verdicts: [usize; 2],
    /// The claims whose verdict has changed since this was last emptied.
    pub news: Vec<Judged>,
    settled: BTreeMap<Claim, Verdict>,
}

impl Group {
    fn is_job(&self) -> bool {
        self.entries[0].case.setup != Setup::Burst
    }

    fn has(&self, case: Case) -> bool {
        self.entries.iter().any(|entry| entry.case == case)
    }

    /// Each of `pairs` that it has, with the cases of both sides.
    fn sides(&self, data: &Data, pairs: &[Pair]) -> Vec<(Pair, Vec<Case>)> {
        let both = |(&pair, sink): (&Pair, _)| -> Option<(Pair, Vec<Case>)> {
            let side = |algorithm| {
                let wanted = (data.machine.timed_as(algorithm), sink, Setup::Burst);
                let cases = self.entries.iter().map(|entry| entry.case);
                cases
                    .filter(|case| (case.algorithm, case.sink, case.setup) == wanted)
                    .min_by_key(|case| case.count)
            };
            Some((pair, vec![side(pair.over)?, side(pair.under)?]))
        };
        iproduct!(pairs, pair::SINKS).filter_map(both).collect()
    }

    fn list_wants(&mut self, data: &Data, lone_rounds: usize) {
        let gains: Vec<(Pair, Vec<Case>)> = self.sides(data, &pair::ALL);
        let has_interval = |gain: &&(Pair, Vec<Case>)| data.top_rounds(&gain.1) >= MIN_ROUNDS;
        self.gains = [gains.iter().filter(has_interval).count(), gains.len()];
        let pairs = gains.into_iter().chain(self.sides(data, &pair::CONTROLS));
        let of_gains = pairs.flat_map(|(pair, cases)| {
            let [first, second] = match pair.under.family() {
                Family::Paper => [Stage::Staircase; 2],
                _ => [Stage::FrontPage, Stage::Rest],
            };
            [
                (first, MIN_ROUNDS),
                (second, ALL_PLACES),
                (Stage::Rest, lone_rounds),
            ]
            .map(|(stage, rounds)| (stage, rounds.min(lone_rounds), cases.clone()))
        });
        let cases = self.entries.iter().map(|entry| entry.case);
        let tables: Vec<Vec<Case>> = match cases.clone().find(|case| case.threads == 1) {
            // A job that is not a slice is too small to have windows.
            Some(one) if self.is_job() => cases
                .filter(|case| (2..=data.machine.cpus).contains(&case.threads) && case.is_slice())
                .map(|case| vec![one, case])
                .collect(),
            _ => vec![cases.collect()],
        };
        let (stage, rounds) = match self.entries[0].case.n {
            plan::SINKS_N if !self.is_job() => (Stage::FrontPage, MIN_ROUNDS),
            _ => (Stage::Rest, MIN_ROUNDS.max(lone_rounds / 3)),
        };
        let of_tables = tables.into_iter().map(|cases| (stage, rounds, cases));
        self.wants = of_gains
            .chain(of_tables)
            .filter(|(_, rounds, cases)| data.top_rounds(cases) < *rounds)
            .map(|(stage, rounds, cases)| Want {
                stage,
                rounds,
                cases,
            })
            .collect();
    }

    fn want_for(&self, data: &Data, claim: &Judged) -> Option<Want> {
        let (stage, rounds) = match claim.verdict {
            Verdict::Inconclusive => (Stage::Verdicts, MOST_ROUNDS),
            // A wide margin may have settled it without a lone figure.
            _ => (Stage::Staircase, MIN_ROUNDS),
        };
        let first: Case = claim.cases[0];
        let is_off: bool = data.error(first, data.top_state()) > Some(STRAY_CONTROL);
        let controls = self.sides(data, &pair::CONTROLS).into_iter();
        let controls = controls
            .take(if is_off { usize::MAX } else { 1 })
            .flat_map(|control| control.1);
        (claim.top_rounds < rounds && (!self.is_job() || first.is_slice())).then(|| Want {
            stage,
            rounds,
            cases: claim.cases.iter().copied().chain(controls).collect(),
        })
    }

    /// Its wants of the first stage, and of those the ones that ask for the fewest rounds.
    fn most_urgent(&self) -> Vec<&Want> {
        let wants = self.claims.iter().chain(&self.wants);
        wants.min_set_by_key(|want| (want.stage, want.rounds))
    }
}

impl ExtraRounds {
    pub fn new(plan: &[Entry], taken: &[Sample], budget: Budget) -> Self {
        let probed = plan::groups(plan).filter(|entries| entries[0].case.setup != Setup::Run);
        let mut groups: Vec<Group> = probed
            .map(|entries| Group {
                entries: entries.to_vec(),
                wants: Vec::new(),
                claims: Vec::new(),
                bears_on_a_claim: false,
                gains: [0; 2],
                last_round: plan::rounds(entries),
                due: Duration::ZERO,
                wait: FIRST_WAIT,
            })
            .collect();
        for sample in taken {
            if let Some(group) = groups.iter_mut().find(|group| group.has(sample.case)) {
                group.last_round = group.last_round.max(sample.number);
            }
        }
        Self {
            groups,
            budget,
            verdicts: [0; 2],
            news: Vec::new(),
            settled: BTreeMap::new(),
        }
    }

    /// Lists all wants afresh, which is needed when the states of the samples have changed.
    pub fn review(&mut self, data: &Data) {
        for group in &mut self.groups {
            group.list_wants(data, self.budget.lone_rounds);
        }
        self.review_claims(data);
    }

    pub fn review_claims(&mut self, data: &Data) {
        self.verdicts = [0; 2];
        self.groups
            .iter_mut()
            .for_each(|group| group.claims.clear());
        for claim in claims::judge(data) {
            let verdict: Option<Verdict> = claim.grounds.map(|_| claim.verdict);
            self.verdicts[0] += usize::from(verdict.is_some());
            self.verdicts[1] += usize::from(verdict.is_some() || !claim.cases.is_empty());
            let has_it =
                |group: &&mut Group| claim.cases.first().is_some_and(|&case| group.has(case));
            if let Some(group) = self.groups.iter_mut().find(has_it) {
                group.bears_on_a_claim = true;
                group.claims.extend(group.want_for(data, &claim));
            }
            let earlier: Option<Verdict> = match verdict {
                Some(verdict) => self.settled.insert(claim.claim, verdict),
                None => self.settled.remove(&claim.claim),
            };
            if earlier != verdict {
                self.news.push(claim);
            }
        }
    }

    /// Takes note of a round of the group of `case`, whose samples `data` has. `in_vain` is the time
    /// that it took, if it waited for a lone core and did not get enough of one.
    pub fn after_round(
        &mut self,
        data: &Data,
        (case, number): (Case, u32),
        in_vain: Duration,
        now: Duration,
    ) {
        let Some(group) = self.groups.iter_mut().find(|group| group.has(case)) else {
            return;
        };
        group.last_round = group.last_round.max(number);
        group.due = now + self.budget.spacing.max(PAUSE * in_vain);
        group.wait = (2 * in_vain).clamp(group.wait, self.budget.wait);
        group.list_wants(data, self.budget.lone_rounds);
        if group.bears_on_a_claim {
            self.review_claims(data);
        }
    }

    /// The gains that have an interval on a lone core, and all of them.
    pub fn gains(&self) -> [usize; 2] {
        [0, 1].map(|index| self.groups.iter().map(|group| group.gains[index]).sum())
    }

    /// The most urgent round that is due, or else the first that will be before its stage ends.
    pub fn next(
        &self,
        data: &Data,
        now: Duration,
        end_of: impl Fn(Stage) -> Duration,
    ) -> Option<Extra> {
        let open = self.groups.iter().map(|group| (group, group.most_urgent()));
        let (group, wants) = open
            .filter(|(group, wants)| {
                wants
                    .first()
                    .is_some_and(|want| group.due.max(now) < end_of(want.stage))
            })
            .filter(|_| data.ceiling != Ceiling::NoProbes)
            .min_by_key(|(group, wants)| {
                let (case, Want { stage, rounds, .. }) = (group.entries[0].case, wants[0]);
                // Claims take turns. Elsewhere it is better to finish some than to begin all.
                let turn: Option<Duration> = (*stage == Stage::Verdicts).then_some(group.due);
                let distance = (
                    group.is_job(),
                    case.n.abs_diff(HEADLINE_N),
                    case.sink.reads(),
                );
                (group.due.max(now), *stage, *rounds, turn, distance)
            })?;
        let is_wanted = |entry: &&Entry| wants.iter().any(|want| want.cases.contains(&entry.case));
        Some(Extra {
            number: group.last_round + 1,
            entries: group.entries.iter().filter(is_wanted).copied().collect(),
            due: group.due,
            wait: group.wait.min(end_of(wants[0].stage) - group.due.max(now)),
        })
    }
}
