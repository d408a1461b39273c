//! The workloads that are text.

use std::io::{self, Write};

use super::Traffic;

/// Writes one row for each item, until there are `size` bytes.
fn write_rows<T>(
    mut out: impl Write,
    size: u64,
    items: impl Iterator<Item = T>,
    mut make_row: impl FnMut(T, &mut Vec<u8>) -> io::Result<()>,
) -> io::Result<()> {
    let (mut row, mut written) = (Vec::new(), 0);
    for item in items {
        row.clear();
        make_row(item, &mut row)?;
        row.push(b'\n');
        out.write_all(&row)?;
        written += row.len() as u64;
        if written >= size {
            break;
        }
    }
    out.flush()
}

const fn digit(levels: u8, line: usize) -> u8 {
    b'0' + (levels >> line & 1)
}

pub fn write_vcd(traffic: &Traffic, mut out: impl Write, size: u64) -> io::Result<()> {
    let identifier = |line: usize| b'!' + line as u8;
    writeln!(out, "$timescale 100 ns $end\n$scope module lcd $end")?;
    for (line, name) in traffic.names.iter().enumerate() {
        writeln!(out, "$var wire 1 {} {name} $end", char::from(identifier(line)))?;
    }
    writeln!(out, "$upscope $end\n$enddefinitions $end")?;
    let mut before = !traffic.changes[0].1;
    write_rows(out, size, traffic.endless(), |(tick, levels), row| {
        let changed = levels ^ std::mem::replace(&mut before, levels);
        write!(row, "#{tick}")?;
        for line in (0..traffic.names.len()).filter(|line| changed >> line & 1 == 1) {
            row.extend([b'\n', digit(levels, line), identifier(line)]);
        }
        Ok(())
    })
}

pub fn write_csv(traffic: &Traffic, mut out: impl Write, size: u64) -> io::Result<()> {
    writeln!(out, "Time [s],{}", traffic.names.join(","))?;
    write_rows(out, size, traffic.endless(), |(tick, levels), row| {
        write!(row, "{}.{:07}00", tick / 10_000_000, tick % 10_000_000)?;
        row.extend((0..traffic.names.len()).flat_map(|line| [b',', digit(levels, line)]));
        Ok(())
    })
}

/// As an oscilloscope saves an I2C bus: a row for every tick, with edges that rise slowly and some noise.
pub fn write_volts(traffic: &Traffic, mut out: impl Write, size: u64) -> io::Result<()> {
    const SUPPLY: f32 = 5.0;
    /// The share of the way that an edge goes in one tick.
    const RISE: f32 = 0.4;
    /// One step of an 8-bit converter.
    const STEP: f32 = 0.04;
    writeln!(out, "Time (s),CH1 (V),CH2 (V)")?;
    let (mut volts, mut state) = ([SUPPLY; 2], 1u32);
    write_rows(out, size, (0u64..).zip(traffic.samples()), |(tick, levels), row| {
        write!(row, "{:.8e}", tick as f64 / 1e7)?;
        for (line, volts) in volts.iter_mut().enumerate() {
            *volts = if levels >> line & 1 == 1 { *volts + (SUPPLY - *volts) * RISE } else { 0.0 };
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let noise = ((state >> 16) % 3) as f32 - 1.0;
            write!(row, ",{:.3e}", ((*volts / STEP).round() + noise) * STEP)?;
        }
        Ok(())
    })
}
