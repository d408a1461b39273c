//! The stand-ins for the Arduino core, which the command carries in itself.

use std::path::{Path, PathBuf};
use std::{fs, io};

macro_rules! files {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../stand-ins/", $name)))),*] };
}

const FILES: &[(&str, &str)] = files![
    "board.h",
    "sketch_main.cpp",
    "arduino/Arduino.h",
    "arduino/EEPROM.h",
    "arduino/HardwareSerial.cpp",
    "arduino/HardwareSerial.h",
    "arduino/Print.cpp",
    "arduino/Print.h",
    "arduino/Printable.h",
    "arduino/SPI.cpp",
    "arduino/SPI.h",
    "arduino/Stream.cpp",
    "arduino/Stream.h",
    "arduino/WString.cpp",
    "arduino/WString.h",
    "arduino/Wire.cpp",
    "arduino/Wire.h",
    "arduino/avr/interrupt.h",
    "arduino/avr/io.h",
    "arduino/avr/pgmspace.h",
    "arduino/binary.h",
    "arduino/core.cpp",
    "arduino/pins_arduino.h",
    "arduino/util/delay.h",
];

/// Gives one source file that includes all the others, which is the quickest to compile.
pub fn write_to(folder: &Path) -> io::Result<PathBuf> {
    for (name, text) in FILES {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)?;
    }
    let sources = FILES.iter().filter(|(name, _)| name.ends_with(".cpp"));
    let all = folder.join("stand_ins.cpp");
    fs::write(&all, sources.map(|(name, _)| format!("#include \"{name}\"\n")).collect::<String>())?;
    Ok(all)
}
