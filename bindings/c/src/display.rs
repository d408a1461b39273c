//! The virtual display.

use std::collections::BTreeMap;
use std::ffi::c_char;
use std::ptr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use lcdscope::{Pin, SpiFormat, VirtualDisplay};

use crate::boundary::{Failure, Status, bytes_at, check_buffer, copy_to, guarded, output_at, text_at};
use crate::options::{for_a_display, pairs_at};
use crate::results::{Results, of_a_virtual_display};

/// A display that a driver talks to in place of the hardware, on a virtual clock.
pub struct Display;

/// A handle is a number that is never used again, so a stale one can be told from a good one.
fn displays() -> MutexGuard<'static, BTreeMap<usize, VirtualDisplay>> {
    static DISPLAYS: Mutex<BTreeMap<usize, VirtualDisplay>> = Mutex::new(BTreeMap::new());
    DISPLAYS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn unknown() -> Failure {
    Failure::argument("`display` is null, has been freed, or is not from lcdscope_display_new")
}

fn with(display: *const Display, call: impl FnOnce(VirtualDisplay) -> Result<(), Failure>) -> Status {
    guarded(|| {
        let found = displays().get(&display.addr()).cloned();
        call(found.ok_or_else(unknown)?)
    })
}

unsafe fn pin_at(name: *const c_char) -> Result<Pin, Failure> {
    // SAFETY: the caller gives a C string.
    unsafe { text_at(name, "pin") }?.parse().map_err(Failure::argument)
}

/// Makes a display. The options are those of the command line, such as "bus=pcf8574; size=20x4; address=0x27".
/// What they leave out is a 16x2 HD44780 on the 4-bit bus, and they may be NULL. These make it stricter:
///
/// - `lose-busy-writes`: a write to a busy controller is missing from the screen.
/// - `slowest-oscillator`: the controller is as slow as its datasheet allows.
/// - `start-in=4-bit` or `start-in=half-byte`: it starts as after a reset of the host alone.
/// - `power-on=0s`: the wait after power-on is judged.
/// - `pin-cost-ns=100`: the time that setting or reading a pin takes, in place of 500 ns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdscope_display_new(options: *const c_char, display: *mut *mut Display) -> Status {
    static NEXT_HANDLE: AtomicUsize = AtomicUsize::new(1);
    guarded(|| {
        // SAFETY: the caller gives room for a pointer.
        let handle = unsafe { output_at(display, "display") }?.write(ptr::null_mut());
        // SAFETY: the caller gives a C string.
        let (options, simulation) = for_a_display(&unsafe { pairs_at(options) }?)?;
        let (made, number) =
            (VirtualDisplay::with(&options, simulation)?, NEXT_HANDLE.fetch_add(1, Ordering::Relaxed));
        displays().insert(number, made);
        *handle = ptr::without_provenance_mut(number);
        Ok(())
    })
}

/// Frees a display. NULL is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn lcdscope_display_free(display: *mut Display) -> Status {
    guarded(|| {
        if display.is_null() || displays().remove(&display.addr()).is_some() {
            Ok(())
        } else {
            Err(unknown())
        }
    })
}

/// Sets a pin, such as "rs", "rw", "e", "d4", "cs" or "scl". On "scl" and "sda", high releases the line.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdscope_display_set_pin(
    display: *mut Display,
    pin: *const c_char,
    is_high: bool,
) -> Status {
    // SAFETY: the caller gives a C string.
    with(display, |display| Ok(display.set_pin(unsafe { pin_at(pin) }?, is_high)?))
}

/// Reads a pin. The display drives the data pins during a read, and pulls "sda" low.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdscope_display_get_pin(
    display: *mut Display,
    pin: *const c_char,
    is_high: *mut bool,
) -> Status {
    with(display, |display| {
        // SAFETY: the caller gives a C string, and room for the level.
        let (pin, is_high) = unsafe { (pin_at(pin)?, output_at(is_high, "is_high")?) };
        is_high.write(display.get_pin(pin)?);
        Ok(())
    })
}

/// Writes bytes to a 7-bit address, from START to STOP.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdscope_display_i2c_write(
    display: *mut Display,
    address: u8,
    bytes: *const u8,
    count: usize,
) -> Status {
    // SAFETY: the caller gives that many bytes.
    with(display, |display| Ok(display.i2c_write(address, unsafe { bytes_at(bytes, count) }?)?))
}

/// Reads bytes from a 7-bit address.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdscope_display_i2c_read(
    display: *mut Display,
    address: u8,
    bytes: *mut u8,
    count: usize,
) -> Status {
    with(display, |display| {
        check_buffer(bytes, count)?;
        let mut answer = vec![0; count];
        display.i2c_read(address, &mut answer)?;
        // SAFETY: the caller gives room for that many bytes.
        unsafe { copy_to(bytes, &answer) };
        Ok(())
    })
}

/// Puts another device on the I2C bus, such as an RGB backlight. It only acknowledges, and reads as 0xFF.
#[unsafe(no_mangle)]
pub extern "C" fn lcdscope_display_add_i2c_device(display: *mut Display, address: u8) -> Status {
    with(display, |display| Ok(display.add_i2c_device(address)?))
}

/// Sends bytes on SPI, and replaces each with its answer. Chip select is active meanwhile, unless it has ever been
/// set as a pin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdscope_display_spi_transfer(
    display: *mut Display,
    bytes: *mut u8,
    count: usize,
) -> Status {
    with(display, |display| {
        // SAFETY: the caller gives that many bytes, and the answer is as long.
        unsafe { copy_to(bytes, &display.spi_transfer(bytes_at(bytes, count)?)?) };
        Ok(())
    })
}

/// Changes the SPI mode, from 0 to 3, and the bit order. It starts in mode 0, with the highest bit first.
#[unsafe(no_mangle)]
pub extern "C" fn lcdscope_display_set_spi_format(
    display: *mut Display,
    mode: u8,
    lowest_bit_first: bool,
) -> Status {
    with(display, |display| {
        let format = SpiFormat::mode(mode).map_err(Failure::argument)?;
        Ok(display.set_spi_format(format.lowest_bit_first(lowest_bit_first))?)
    })
}

/// Changes the time that a byte takes. It starts as 90 us on I2C (100 kHz), and 8 us on SPI (1 MHz).
#[unsafe(no_mangle)]
pub extern "C" fn lcdscope_display_set_byte_cost(display: *mut Display, nanoseconds: u64) -> Status {
    with(display, |display| Ok(display.set_byte_cost(Duration::from_nanos(nanoseconds))?))
}

/// Lets virtual time pass. It returns at once.
#[unsafe(no_mangle)]
pub extern "C" fn lcdscope_display_sleep(display: *mut Display, nanoseconds: u64) -> Status {
    with(display, |display| display.sleep(Duration::from_nanos(nanoseconds)).map_err(Failure::argument))
}

/// Gives the virtual time since the display was made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdscope_display_now(display: *const Display, nanoseconds: *mut u64) -> Status {
    with(display, |display| {
        // SAFETY: the caller gives room for the time.
        unsafe { output_at(nanoseconds, "nanoseconds") }?.write(display.now().as_nanos() as u64);
        Ok(())
    })
}

/// Gives the screen, the findings and the incidents so far. Free them with `lcdscope_results_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdscope_display_results(
    display: *const Display,
    results: *mut *const Results,
) -> Status {
    with(display, |display| {
        // SAFETY: the caller gives room for a pointer.
        unsafe { output_at(results, "results") }?.write(of_a_virtual_display(&display));
        Ok(())
    })
}

/// Saves the traffic so far: as FILE.vcd, or as the report FILE.html.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lcdscope_display_save(display: *const Display, path: *const c_char) -> Status {
    // SAFETY: the caller gives a C string.
    with(display, |display| Ok(display.save(unsafe { text_at(path, "path") }?)?))
}
