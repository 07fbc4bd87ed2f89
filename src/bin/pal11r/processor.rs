//! Choosing the processor that SIMH is to be.

use pal11r::{Assembly, Isa, Processor};

use crate::messages::{Message, Messages};
use crate::status::Failure;

/// A processor with the chosen sets. None has them all, so failing that, one with those in use.
pub fn choose(
    chosen: Isa,
    assemblies: &[Assembly],
    messages: Messages,
) -> Result<Processor, Failure> {
    let used = assemblies.iter().map(Assembly::isa_used).fold(Isa::default(), Isa::union);
    if let Some(processor) = chosen.union(used).processor().or_else(|| used.processor()) {
        return Ok(processor);
    }
    let sets = used.sets().filter_map(|set| set.parse().ok());
    let most = sets.fold(Isa::default(), |kept, set| {
        Some(kept.union(set)).filter(|more| more.processor().is_some()).unwrap_or(kept)
    });
    let processor =
        most.processor().ok_or_else(|| Failure::usage("this build knows no processor"))?;
    let text = format!(
        "no processor has all of {used}; on the {}, some instructions may trap",
        processor.name()
    );
    messages.print(&Message::new("warning", &text));
    Ok(processor)
}

/// The SIMH commands that make it.
pub fn commands(processor: Processor) -> String {
    processor.simh_settings().iter().map(|word| format!("set cpu {word}\n")).collect()
}
