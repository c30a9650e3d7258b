//! Aho and Corasick's automaton, for words that share long prefixes or overlap themselves.
//!
//! It is a trie in which each node also knows its longest proper suffix that is a node too. When
//! `aaab` fails at the fourth byte of `aaaab`, the search goes on from `aa`, and reads no byte twice.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};

use crate::charset::{unicode, utf8};

type NodeId = u32;
const ROOT: NodeId = 0;
/// A walk ends once it is this near the root, where a Bloom filter is faster.
const SHALLOW: usize = 3;

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    first_child: NodeId,
    /// UTF-8 has fewer than 256 different bytes.
    child_count: u8,
    /// How many nodes follow in a row, each the only child of the last, at which no word ends.
    plain_run: u8,
    suffix: NodeId,
    depth: u32,
    is_word: bool,
    /// Whether a shorter word ends here too, with a symbol before it that lets it count.
    ends_in_word: bool,
}

impl Node {
    #[inline]
    fn children(self) -> Range<usize> {
        self.first_child as usize..self.first_child as usize + usize::from(self.child_count)
    }
}

#[derive(Debug)]
pub(super) struct AhoCorasick {
    nodes: Vec<Node>,
    /// The byte that leads to each node.
    bytes: Vec<u8>,
    whole_words: bool,
}

impl AhoCorasick {
    /// A list has at most a node for each byte.
    pub const BYTES_PER_NODE: usize = size_of::<Node>() + 1 + size_of::<u32>();

    /// No word may be empty.
    pub fn new(mut words: Vec<&[u8]>, whole_words: bool) -> Self {
        words.sort_unstable();
        let mut trie = Self {
            nodes: vec![Node::default()],
            bytes: vec![0],
            whole_words,
        };
        let word_through = trie.grow(&words);
        // Breadth first, since the suffix of a node is found from those of shallower ones.
        let mut pending = VecDeque::from_iter(trie.nodes[ROOT as usize].children());
        while let Some(parent) = pending.pop_front() {
            let parent = trie.nodes[parent];
            for child in parent.children() {
                let suffix = trie.step(parent.suffix, trie.bytes[child]);
                let path = &words[word_through[child] as usize][..=parent.depth as usize];
                trie.nodes[child].suffix = suffix;
                trie.nodes[child].ends_in_word = trie.is_match(suffix, path);
                pending.push_back(child);
            }
        }
        // Children come after their parent.
        for id in (0..trie.nodes.len()).rev() {
            if let [child] = trie.nodes[trie.nodes[id].children()]
                && !(child.is_word || child.ends_in_word)
            {
                trie.nodes[id].plain_run = child.plain_run.saturating_add(1);
            }
        }
        trie
    }

    /// Makes the trie of sorted words, and returns for each node the index of a word through it.
    /// Depth first, so that the tail of a word lies in a row: a walk mostly waits for memory.
    fn grow(&mut self, words: &[&[u8]]) -> Vec<u32> {
        let mut word_through = vec![0];
        let mut pending = vec![(ROOT as usize, 0..words.len())];
        while let Some((parent, below)) = pending.pop() {
            let depth = self.nodes[parent].depth as usize;
            self.nodes[parent].first_child = self.nodes.len() as NodeId;
            let mut first = below.start;
            for family in words[below].chunk_by(|a, b| a[depth] == b[depth]) {
                let ending = family
                    .iter()
                    .take_while(|word| word.len() == depth + 1)
                    .count();
                pending.push((self.nodes.len(), first + ending..first + family.len()));
                self.nodes[parent].child_count += 1;
                self.nodes.push(Node {
                    depth: depth as u32 + 1,
                    is_word: ending > 0,
                    ..Node::default()
                });
                self.bytes.push(family[0][depth]);
                word_through.push(first as u32);
                first += family.len();
            }
        }
        word_through
    }

    #[inline]
    fn step(&self, mut id: NodeId, byte: u8) -> NodeId {
        loop {
            let node = self.nodes[id as usize];
            match self.bytes[node.children()]
                .iter()
                .position(|&known| known == byte)
            {
                Some(index) => return node.first_child + index as NodeId,
                None if id == ROOT => return ROOT,
                None => id = node.suffix,
            }
        }
    }

    /// Follows the plain run of a node for as long as `text` does. Returns the node and the length.
    #[inline]
    fn run_along(&self, id: NodeId, text: &[u8]) -> (NodeId, usize) {
        let node = self.nodes[id as usize];
        let run = &self.bytes[node.first_child as usize..][..node.plain_run.into()];
        let eights = run.as_chunks::<8>().0.iter().zip(text.as_chunks::<8>().0);
        let whole = 8 * eights.take_while(|(a, b)| a == b).count();
        let rest = run[whole..].iter().zip(&text[whole..]);
        match whole + rest.take_while(|(a, b)| a == b).count() {
            0 => (id, 0),
            length => (node.first_child + length as NodeId - 1, length),
        }
    }

    /// Whether a word ends with `text`, which leads to `node`, and may start where it does.
    #[inline(always)]
    fn is_match(&self, node: NodeId, text: &[u8]) -> bool {
        let Node {
            depth,
            is_word,
            ends_in_word,
            ..
        } = self.nodes[node as usize];
        let may_start = || match &text[..text.len() - depth as usize] {
            before @ [_, ..] if self.whole_words => !unicode::is_word(utf8::last_symbol(before).0),
            _ => true,
        };
        ends_in_word || (is_word && may_start())
    }

    /// Walks `lines` from `start`, at least past `hit`. Breaks with the last byte of a match, or else
    /// gives the first place where one could still start.
    pub fn walk(&self, lines: &[u8], start: usize, hit: usize) -> ControlFlow<usize, usize> {
        let (mut node, mut at) = (ROOT, start);
        while at < lines.len() {
            node = self.step(node, lines[at]);
            let (read, rest) = lines.split_at(at + 1);
            if self.is_match(node, read)
                && !(self.whole_words && unicode::is_word(utf8::first_symbol(rest).0))
            {
                return ControlFlow::Break(at);
            }
            let depth = self.nodes[node as usize].depth as usize;
            if depth <= SHALLOW && read.len() - depth > hit {
                return ControlFlow::Continue(read.len() - depth);
            }
            let (further, length) = self.run_along(node, rest);
            (node, at) = (further, read.len() + length);
        }
        ControlFlow::Continue(lines.len())
    }
}
