//! PAL-11R, DEC's relocatable assembler for the PDP-11.
#![allow(dead_code, unused_imports)]
mod diagnostic;
mod isa;
mod limits;
mod radix50;
mod source;
mod record;
mod object;
mod image;
mod link;
mod disassemble;
