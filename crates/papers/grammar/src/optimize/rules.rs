//! From a parse to a grammar. A word that the parse uses less than twice gets no rule.

use std::cmp::Reverse;

use super::index::Index;
use super::parse::{Parse, SINGLE, Step};
use crate::grammar::Bodies;

pub(super) struct Rules<'a> {
    parse: &'a Parse,
    /// The bodies that stay: the text, and then the words from the shortest.
    kept: Vec<usize>,
    /// The size of the grammar.
    pub size: usize,
}

impl<'a> Rules<'a> {
    pub fn new(parse: &'a Parse) -> Self {
        // Only longer words use a word, so in this order its uses are known when its turn comes.
        let mut kept = Vec::from_iter(0..parse.bodies());
        kept[1..].sort_by_key(|&body| Reverse(parse.length(body as Step)));
        let (mut uses, mut size) = (vec![0u32; kept.len()], 0);
        kept.retain(|&body| {
            let is_kept = body == 0 || uses[body] > 1;
            if is_kept || uses[body] == 1 {
                let items = parse.items(body);
                items.iter().for_each(|&node| uses[parse.departure[node as usize] as usize] += 1);
                size += if is_kept { items.len() + 1 } else { items.len() - 1 };
            }
            is_kept
        });
        kept[1..].reverse();
        Self { parse, kept, size }
    }

    /// The bodies, in which the values of the rules start at `terminals`.
    pub fn bodies(&self, index: &Index, terminals: usize) -> Bodies {
        let parse = self.parse;
        let mut values = vec![None; parse.bodies()];
        for (&body, value) in self.kept[1..].iter().zip(terminals as u32..) {
            values[body] = Some(value);
        }
        let (mut bodies, mut spelled, mut open) = (Bodies::default(), Vec::new(), Vec::new());
        for &body in &self.kept {
            open.push((body, parse.items(body).iter()));
            while let Some((body, rest)) = open.last_mut() {
                let Some(node) = rest.next().map(|&node| node as usize) else {
                    open.pop();
                    continue;
                };
                let step = parse.departure[node];
                if step == SINGLE {
                    let offset = node - parse.nodes(*body).start;
                    spelled.push(index.terminal(parse.place(*body, index).start + offset));
                } else if let Some(value) = values[step as usize] {
                    spelled.push(value);
                } else {
                    open.push((step as usize, parse.items(step as usize).iter()));
                }
            }
            bodies.push(spelled.drain(..));
        }
        bodies
    }
}
