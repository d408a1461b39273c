//! What every call does on its way in and out: it checks pointers, and turns errors and panics into a status.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;
use std::panic::{self, AssertUnwindSafe};

use lcdscope::{Error, ErrorKind};

/// How a call has ended.
#[repr(C)]
#[derive(Clone, Copy)]
#[expect(clippy::enum_variant_names, reason = "C has one name space")]
pub enum Status {
    LcdscopeOk = 0,
    /// A pointer is null or stale, or an option or a value cannot be used.
    LcdscopeInvalidArgument = 1,
    /// The capture is damaged or in an unknown format, or the call does not suit the display's bus.
    LcdscopeInvalidInput = 2,
    /// A file cannot be read or written.
    LcdscopeFileError = 3,
    /// The capture holds no display traffic.
    LcdscopeNoDisplay = 4,
    /// Nothing has acknowledged the I2C address.
    LcdscopeNoAnswer = 5,
    /// A bug in lcdscope.
    LcdscopeInternalError = 6,
}

pub struct Failure(Status, String);

impl Failure {
    pub fn argument(message: impl ToString) -> Self {
        Self(Status::LcdscopeInvalidArgument, message.to_string())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::InvalidOption => Status::LcdscopeInvalidArgument,
            ErrorKind::Io => Status::LcdscopeFileError,
            ErrorKind::NoDisplay => Status::LcdscopeNoDisplay,
            ErrorKind::NoAnswer => Status::LcdscopeNoAnswer,
            _ => Status::LcdscopeInvalidInput,
        };
        Self(status, error.to_string())
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// The message of this thread's last failure, or an empty text. It lasts until its next failure.
#[unsafe(no_mangle)]
pub extern "C" fn lcdscope_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

pub fn guarded(call: impl FnOnce() -> Result<(), Failure>) -> Status {
    let Failure(status, message) = match panic::catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(())) => return Status::LcdscopeOk,
        Ok(Err(failure)) => failure,
        Err(_) => {
            Failure(Status::LcdscopeInternalError, "this is a bug in lcdscope: please report it".to_owned())
        }
    };
    // The destructor of a static object may call after its thread has ended.
    let _ = LAST_ERROR.try_with(|last| last.replace(c_text(&message)));
    status
}

pub fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

fn null(name: &str) -> Failure {
    Failure::argument(format_args!("`{name}` is a null pointer"))
}

pub unsafe fn text_at<'a>(pointer: *const c_char, name: &str) -> Result<&'a str, Failure> {
    if pointer.is_null() {
        return Err(null(name));
    }
    // SAFETY: the caller gives a C string.
    let text = unsafe { CStr::from_ptr(pointer) };
    text.to_str().map_err(|_| Failure::argument(format_args!("`{name}` is not UTF-8")))
}

pub unsafe fn output_at<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut MaybeUninit<T>, Failure> {
    // SAFETY: the caller gives room for a `T`, which need not be initialised.
    unsafe { pointer.cast::<MaybeUninit<T>>().as_mut() }.ok_or_else(|| null(name))
}

/// No bytes need no pointer.
pub fn check_buffer(pointer: *const u8, count: usize) -> Result<(), Failure> {
    /// A HAL counts in 16 bits. Far more than that is a negative number by mistake.
    const MOST_BYTES: usize = 1 << 20;
    match count {
        1.. if pointer.is_null() => Err(null("bytes")),
        ..=MOST_BYTES => Ok(()),
        _ => Err(Failure::argument(format_args!("{count} bytes are too many for one transfer"))),
    }
}

pub unsafe fn bytes_at<'a>(pointer: *const u8, count: usize) -> Result<&'a [u8], Failure> {
    check_buffer(pointer, count)?;
    // SAFETY: the caller gives that many bytes.
    Ok(if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(pointer, count) } })
}

/// `pointer` has passed `check_buffer` for as many bytes.
pub unsafe fn copy_to(pointer: *mut u8, bytes: &[u8]) {
    if !bytes.is_empty() {
        // SAFETY: the caller gives room for them.
        unsafe { pointer.copy_from(bytes.as_ptr(), bytes.len()) }
    }
}
