//! Choosing the processor that SIMH is to be.

use pal11r::{Assembly, Isa, Processor};

use crate::messages::{Message, Messages};
use crate::status::Failure;

pub fn isa_used(assemblies: &[Assembly]) -> Isa {
    assemblies.iter().map(Assembly::isa_used).fold(Isa::default(), Isa::union)
}

/// The best processor for the program. Warns if the processor lacks some of the sets that are `used`.
pub fn choose(chosen: Isa, used: Isa, messages: Messages) -> Result<Processor, Failure> {
    let processor = Processor::choose(chosen, used)
        .ok_or_else(|| Failure::usage("this build knows no processor"))?;
    if let Some(set) = used.sets_without_models().next() {
        let text = format!(
            "no processor has the set {set}, so on the {} its instructions will trap",
            processor.name()
        );
        let help = Some(
            "list in the set's `models` the processors that have it, and name with --simulator a SIMH that knows its instructions",
        );
        messages.print(&Message { help, ..Message::new("warning", &text) });
    } else if !processor.has(used) {
        let name = processor.name();
        let text =
            format!("no processor has all of {used}; on the {name}, some instructions may trap");
        messages.print(&Message::new("warning", &text));
    }
    Ok(processor)
}
