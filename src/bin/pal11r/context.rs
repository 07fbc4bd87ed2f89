//! What every command is given besides its own arguments.

use std::path::PathBuf;

use crate::files::Outputs;
use crate::messages::Messages;
use crate::status::Failure;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub messages: Messages,
    /// The files that the arguments came from.
    pub argument_files: &'a [PathBuf],
}

impl Context<'_> {
    /// The outputs of a command, none of which may replace one of its `inputs` or an argument file.
    pub fn outputs(self, inputs: &[PathBuf]) -> Result<Outputs, Failure> {
        Outputs::new([inputs, self.argument_files].concat())
    }
}
