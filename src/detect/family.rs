//! Tells the controller family from the bus and the instructions that only some controllers have.

use crate::bus::{Form, Transfer};
use crate::chip::{Address, Bus, Dialect, Extra, Instruction, InstructionTable, SpiFraming};
use crate::setup::{Origin, Wiring};

/// The only address of the ST7032 and the AIP31068.
const FIXED_ADDRESS: Address = Address(0x3E);

fn instructions(transfers: &[Transfer], dialect: Dialect) -> impl Iterator<Item = Instruction> {
    let bytes = transfers
        .iter()
        .filter(|transfer| transfer.is_instruction_write() && !transfer.is_nibble())
        .filter_map(|transfer| transfer.byte);
    bytes.scan(InstructionTable::Normal, move |table, byte| {
        let instruction = Instruction::decode(byte, dialect, *table);
        if let Instruction::FunctionSet { format: Some(format), .. } = instruction
            && let Extra::Table(selected) = format.extra
        {
            *table = selected;
        }
        Some(instruction)
    })
}

/// To an HD44780 the mode instruction is a shift, so it counts only where a shift would make no sense:
/// before any text, or in front of a graphic address.
fn is_oled(transfers: &[Transfer]) -> bool {
    let opening = &transfers[..transfers.iter().position(|transfer| transfer.rs).unwrap_or(transfers.len())];
    let all: Vec<Instruction> = instructions(transfers, Dialect::Ws0010).collect();
    let enters_graphic_mode = |run: &[Instruction]| {
        run[0] == Instruction::ModeAndPower { graphic: true, power: true }
            && run.iter().any(|it| matches!(it, Instruction::SetCgramAddress(0 | 1)))
            && run.iter().any(|it| matches!(it, Instruction::SetDdramAddress(_)))
    };
    instructions(opening, Dialect::Ws0010)
        .any(|it| it == Instruction::ModeAndPower { graphic: false, power: true })
        || (0..all.len()).any(|at| enters_graphic_mode(&all[at..all.len().min(at + 5)]))
        || transfers.windows(4).any(|run| run.iter().all(|transfer| transfer.form == Form::Sync))
}

/// A built-in profile's name. Where the traffic leaves a choice, the one with the laxer limits is assumed.
pub fn infer(wiring: &Wiring, transfers: &[Transfer]) -> (&'static str, Origin) {
    let sitronix = |test: fn(Instruction) -> bool| instructions(transfers, Dialect::St7036).any(test);
    let is_sitronix = sitronix(|it| matches!(it, Instruction::Follower { on: true, .. }))
        && sitronix(|it| matches!(it, Instruction::Power { .. }));
    let three_lines = sitronix(|it| matches!(it, Instruction::Bias { low_bits: 0b101, .. }));
    let sends_dl_0 = instructions(transfers, Dialect::Rw1063)
        .any(|it| matches!(it, Instruction::FunctionSet { eight_bit: false, .. }));
    match wiring.bus {
        Bus::Spi3 if wiring.framing == Some(SpiFraming::NineBit) => ("aip31068", Origin::Inferred),
        Bus::Spi3 | Bus::I8080 => ("ws0010", Origin::Inferred),
        _ if is_sitronix
            && (three_lines || (wiring.bus == Bus::I2c && wiring.address != Some(FIXED_ADDRESS))) =>
        {
            ("st7036", Origin::Inferred)
        }
        _ if is_sitronix => ("st7032", Origin::Inferred),
        Bus::I2c if wiring.address == Some(FIXED_ADDRESS) && sends_dl_0 => ("aip31068", Origin::Inferred),
        Bus::I2c | Bus::Spi4 => ("rw1063", Origin::Assumed),
        _ if is_oled(transfers) => ("ws0010", Origin::Inferred),
        _ => ("hd44780", Origin::Assumed),
    }
}
