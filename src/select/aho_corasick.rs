//! Aho and Corasick's automaton, for words that share long prefixes or overlap themselves.
//!
//! It is a trie in which each node also knows its longest proper suffix that is a node too. When
//! `aaab` fails at the fourth byte of `aaaab`, the search goes on from `aa`, and reads no byte twice.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use crate::charset::{unicode, utf8};

type NodeId = u32;
const ROOT: NodeId = 0;
/// A walk ends once it is this near the root, where a Bloom filter is faster.
const SHALLOW: usize = 3;

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// Nodes are numbered breadth first, so its children end where those of the next one start.
    first_child: NodeId,
    suffix: NodeId,
    depth: u32,
    is_word: bool,
    /// Whether a shorter word ends here too, with a symbol before it that lets it count.
    ends_in_word: bool,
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
    pub const BYTES_PER_NODE: usize = size_of::<Node>() + 1;

    /// No word may be empty.
    pub fn new(mut words: Vec<&[u8]>, whole_words: bool) -> Self {
        words.sort_unstable();
        let mut trie = Self {
            nodes: vec![Node::default()],
            bytes: vec![0],
            whole_words,
        };
        // For each node that has no children yet, the words that go on from it.
        let mut pending = VecDeque::from([&words[..]]);
        let mut parent = ROOT;
        while let Some(below) = pending.pop_front() {
            trie.nodes[parent as usize].first_child = trie.nodes.len() as NodeId;
            let Node { suffix, depth, .. } = trie.nodes[parent as usize];
            let at = depth as usize;
            for family in below.chunk_by(|a, b| a[at] == b[at]) {
                let path = &family[0][..=at];
                let suffix = if parent == ROOT {
                    ROOT
                } else {
                    trie.step(suffix, path[at])
                };
                let ending = family
                    .iter()
                    .take_while(|word| word.len() == path.len())
                    .count();
                trie.nodes.push(Node {
                    first_child: ROOT,
                    suffix,
                    depth: depth + 1,
                    is_word: ending > 0,
                    ends_in_word: trie.is_match(suffix, path),
                });
                trie.bytes.push(path[at]);
                pending.push_back(&family[ending..]);
            }
            parent += 1;
        }
        // One more node, only to say where the children of the last one end.
        let first_child = trie.nodes.len() as NodeId;
        trie.nodes.push(Node {
            first_child,
            ..Node::default()
        });
        trie
    }

    #[inline]
    fn step(&self, mut node: NodeId, byte: u8) -> NodeId {
        loop {
            let Node {
                first_child,
                suffix,
                ..
            } = self.nodes[node as usize];
            let children = first_child as usize..self.nodes[node as usize + 1].first_child as usize;
            match self.bytes[children].iter().position(|&known| known == byte) {
                Some(index) => return first_child + index as NodeId,
                None if node == ROOT => return ROOT,
                None => node = suffix,
            }
        }
    }

    /// Whether a word ends with `text`, which leads to `node`, and may start where it does.
    #[inline]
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
        let mut node = ROOT;
        for at in start..lines.len() {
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
        }
        ControlFlow::Continue(lines.len())
    }
}
