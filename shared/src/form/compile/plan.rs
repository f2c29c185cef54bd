//! The order in which a form's logic runs, and what must run again after each change.

use std::collections::BTreeSet;

use super::{Compiler, Formula, Logic, ROOT, Source};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::form) enum Task {
    Relevance,
    Value,
    /// These two come after all values, so that a repeat's count may depend on its own rows.
    Count,
    Check,
}

#[derive(Debug, Clone, Default)]
pub(in crate::form) struct Plan {
    /// Each task of each entry, after those that it depends on. A place here is a *rank*.
    pub(in crate::form) tasks: Vec<(Task, usize)>,
    /// For each entry, the rank of each of its tasks.
    pub(in crate::form) ranks: Vec<[usize; 4]>,
    /// For each entry, the ranks of the tasks that read its answer.
    pub(in crate::form) readers: Vec<Vec<usize>>,
    pub(in crate::form) clock_readers: Vec<usize>,
}

impl Logic {
    fn formulas(&self, task: Task) -> Vec<&Formula> {
        match task {
            Task::Relevance => self.relevant.iter().collect(),
            Task::Value => {
                self.calculation.iter().filter(|_| self.source != Source::Entry).collect()
            }
            Task::Count => self.count.iter().collect(),
            Task::Check => {
                let formulas =
                    [&self.required, &self.read_only, &self.constraint, &self.filter, &self.seed];
                formulas.into_iter().flatten().collect()
            }
        }
    }

    fn inputs(&self, task: Task) -> impl Iterator<Item = usize> {
        let read = self.formulas(task).into_iter().flat_map(|f| f.reads.questions.iter().copied());
        read.chain(self.chooses_from().filter(|_| task == Task::Check))
    }
}

/// The first two tasks of entry `n` are the vertices `2n` and `2n + 1`.
fn vertex(task: Task, at: usize) -> usize {
    2 * at + task as usize
}

impl Compiler<'_> {
    pub(super) fn plan(&mut self, logic: &mut [Logic]) -> Plan {
        let needs: Vec<_> = (0..logic.len()).flat_map(|at| self.needs(at, logic)).collect();
        let order = self.sort(&needs).into_iter();
        let early = order.map(|v| (if v % 2 == 0 { Task::Relevance } else { Task::Value }, v / 2));
        let late =
            [Task::Count, Task::Check].map(|task| (0..logic.len()).map(move |at| (task, at)));
        let mut plan = Plan {
            tasks: early.chain(late.into_iter().flatten()).filter(|(_, at)| *at != ROOT).collect(),
            ranks: vec![[0; 4]; logic.len()],
            readers: vec![Vec::new(); logic.len()],
            clock_readers: Vec::new(),
        };
        for (rank, &(task, at)) in plan.tasks.iter().enumerate() {
            plan.ranks[at][task as usize] = rank;
            let inputs = logic[at].inputs(task).filter(|&input| (task, input) != (Task::Value, at));
            inputs.for_each(|input| plan.readers[input].push(rank));
            if logic[at].formulas(task).iter().any(|formula| formula.reads.clock) {
                plan.clock_readers.push(rank);
            }
        }
        for at in 0..logic.len() {
            logic[at].triggers.clone().into_iter().for_each(|source| logic[source].fires.push(at));
        }
        plan
    }

    /// The vertices that must come before an entry's relevance, and before its value.
    fn needs(&mut self, at: usize, logic: &mut [Logic]) -> [BTreeSet<usize>; 2] {
        let outline = self.outline;
        let is_typed_within = |input: &usize| {
            outline.holds(at, *input) && logic[*input].source != Source::Calculation
        };
        let (within, before): (Vec<_>, Vec<_>) =
            logic[at].inputs(Task::Relevance).partition(is_typed_within);
        let above = (at != ROOT).then_some(outline.entries[at].parent);
        let relevance = before.into_iter().chain(above).map(|input| vertex(Task::Value, input));
        if !within.is_empty() {
            logic[at].sees_within = true;
            let message =
                "whether it is asked depends on its own answer, which is read even while hidden";
            self.warn(at, "relevant", message);
        }

        let names_itself =
            logic[at].formulas(Task::Value).iter().any(|formula| formula.reads.itself);
        let inputs = logic[at].inputs(Task::Value).filter(|&input| input != at || names_itself);
        let value =
            inputs.map(|input| vertex(Task::Value, input)).chain([vertex(Task::Relevance, at)]);
        [relevance.collect(), value.collect()]
    }

    /// Depth first, with a stack of its own, since a chain may be as long as the form.
    fn sort(&mut self, needs: &[BTreeSet<usize>]) -> Vec<usize> {
        #[derive(Clone, PartialEq)]
        enum State {
            New,
            Open,
            Placed,
        }
        let (mut order, mut states) = (Vec::new(), vec![State::New; needs.len()]);
        let mut reported = BTreeSet::new();
        for start in 0..needs.len() {
            let mut stack =
                Vec::from_iter((states[start] == State::New).then(|| (start, needs[start].iter())));
            while let Some((vertex, unmet)) = stack.last_mut() {
                states[*vertex] = State::Open;
                match unmet.next() {
                    None => {
                        states[*vertex] = State::Placed;
                        order.push(*vertex);
                        stack.pop();
                    }
                    Some(&need) if states[need] == State::New => {
                        stack.push((need, needs[need].iter()))
                    }
                    Some(&need) if states[need] == State::Open && reported.insert(need / 2) => {
                        let cycle =
                            stack.iter().map(|(vertex, _)| *vertex).skip_while(|v| *v != need);
                        self.refuse_cycle(&cycle.collect::<Vec<_>>());
                    }
                    Some(_) => {}
                }
            }
        }
        order
    }

    fn refuse_cycle(&mut self, cycle: &[usize]) {
        let mut entries: Vec<_> = cycle.iter().map(|vertex| vertex / 2).collect();
        entries.dedup();
        let at = entries[0];
        if entries.len() == 1 || entries.last() != Some(&at) {
            entries.push(at);
        }
        let names =
            entries.iter().take(12).map(|&at| self.outline.entries[at].question.name.as_str());
        let chain = names.collect::<Vec<_>>().join(" needs ");
        let column = if cycle.starts_with(&[vertex(Task::Relevance, at)])
            || cycle.get(1) == Some(&vertex(Task::Relevance, at))
        {
            "relevant"
        } else {
            "calculation"
        };
        self.flaw(at, column, format!("its logic runs in a cycle: {chain}"));
    }
}
