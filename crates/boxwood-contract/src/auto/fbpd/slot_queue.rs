//! FBPD's waiting lists.

/// A set of slots that gives up its lowest or highest member.
///
/// Operands precede their users on the tape, so slot order serves as the thesis's node levels.
#[derive(Clone, Debug)]
pub(crate) struct SlotQueue {
    words: Vec<u64>,
}

impl SlotQueue {
    pub(crate) fn new(slots: usize) -> Self {
        Self {
            words: vec![0; slots / 64 + 1],
        }
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, slot: usize) {
        self.words[slot / 64] |= 1 << (slot % 64);
    }

    /// Inserts without a branch, since the condition is hard to predict.
    #[inline(always)]
    pub(crate) fn insert_if(&mut self, condition: bool, slot: usize) {
        self.words[slot / 64] |= u64::from(condition) << (slot % 64);
    }

    #[inline(always)]
    pub(crate) fn insert_all(&mut self, groups: &[Group]) {
        for group in groups {
            self.words[group.word] |= group.bits;
        }
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, slot: usize) {
        self.words[slot / 64] &= !(1 << (slot % 64));
    }

    pub(crate) fn clear(&mut self) {
        self.words.fill(0);
    }

    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.words.copy_from_slice(&other.words);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// Takes the lowest slot in or after the word at `cursor`, which starts at zero.
    #[inline(always)]
    pub(crate) fn pop_lowest(&mut self, cursor: &mut usize) -> Option<usize> {
        loop {
            let word = self.words.get_mut(*cursor)?;
            if *word != 0 {
                let bit = word.trailing_zeros() as usize;
                *word &= *word - 1;
                return Some(64 * *cursor + bit);
            }
            *cursor += 1;
        }
    }

    /// Takes the highest slot, passing over the last `cursor` words. The cursor starts at zero.
    #[inline(always)]
    pub(crate) fn pop_highest(&mut self, cursor: &mut usize) -> Option<usize> {
        loop {
            let position = self.words.len().checked_sub(*cursor + 1)?;
            if let Some(bit) = self.words[position].checked_ilog2() {
                self.words[position] ^= 1 << bit;
                return Some(64 * position + bit as usize);
            }
            *cursor += 1;
        }
    }
}

/// Slots that share a word, and so join a queue in one step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group {
    word: usize,
    bits: u64,
}

impl Group {
    /// Adds a slot to a list of groups. Slots come in ascending order.
    pub(crate) fn push(groups: &mut Vec<Self>, slot: usize) {
        let (word, bits) = (slot / 64, 1 << (slot % 64));
        match groups.last_mut() {
            Some(last) if last.word == word => last.bits |= bits,
            _ => groups.push(Self { word, bits }),
        }
    }
}
