//! `lcdscope sketch`, with small drivers of our own. `.ci/run` runs these; plain `cargo test` needs no C++ compiler.

use crate::common::{Bench, Run};

const GREETING: &str = include_str!("../examples/Greeting/Greeting.ino");

/// A 4-bit driver on pins 2 to 8, which polls the busy flag and never waits.
const POLLING: &str = r#"
const int RS = 2, RW = 3, E = 4, DATA = 5;
int strobe(int nibble) {
  for (int bit = 0; bit < 4; bit++) digitalWrite(DATA + bit, nibble >> bit & 1);
  digitalWrite(E, HIGH);
  int top = digitalRead(DATA + 3);
  digitalWrite(E, LOW);
  return top;
}
void dataMode(int mode) { for (int bit = 0; bit < 4; bit++) pinMode(DATA + bit, mode); }
void send(int rs, int value) {
  digitalWrite(RS, rs); strobe(value >> 4); strobe(value);
  dataMode(INPUT); digitalWrite(RS, LOW); digitalWrite(RW, HIGH);
  for (bool busy = true; busy; strobe(0)) busy = strobe(0);
  digitalWrite(RW, LOW); dataMode(OUTPUT);
}
void say(const char *text) { while (*text) send(1, *text++); }
void begin() {
  for (int pin = RS; pin < DATA + 4; pin++) pinMode(pin, OUTPUT);
  delay(50);
  for (int step = 0; step < 4; step++) { strobe(step < 3 ? 3 : 2); delay(5); }
  send(0, 0x28); send(0, 0x0C); send(0, 0x06); send(0, 0x01);
}
"#;

fn sketch(code: &str, options: &str) -> Run {
    let bench = Bench::new();
    bench.write("a.ino", code);
    bench.run(format!("sketch a.ino {options}").trim_end())
}

fn mended() -> String {
    GREETING.replace("// The fault:", "delay(3); //")
}

#[track_caller]
fn assert_says(run: &Run, status: i32, words: &[&str]) {
    let all = [run.out.as_str(), &run.err].concat().split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(run.status == status && words.iter().all(|word| all.contains(word)), "{}\n{}", run.out, run.err);
}

#[test]
#[ignore = "needs a C++ compiler"]
fn it_shows_the_screen_and_the_fault() {
    assert_says(&sketch(GREETING, ""), 1, &["│Hello, world", "busy-write", "16-bit int"]);
    assert_says(&sketch(&mended(), ""), 0, &["│Hello, world", "No fault found", "--address"]);
}

#[test]
#[ignore = "needs a C++ compiler"]
fn a_wrong_address_is_not_answered() {
    assert_says(&sketch(&mended(), "--address 0x3F"), 1, &["nothing acknowledges address 0x27"]);
    assert_says(&sketch(&mended().replace("= 0x27", "= 0x4E"), ""), 1, &["i2c-nack"]);
}

#[test]
#[ignore = "needs a C++ compiler"]
fn a_driver_that_polls_gets_the_displays_own_answers() {
    let code = format!("{POLLING} void setup() {{ begin(); say(\"Polled and ready\"); }} void loop() {{}}");
    assert_says(&sketch(&code, ""), 0, &["│Polled and ready", "No fault found", "RS=2, R/W=3, E=4"]);
    let without_pin_mode = code.replace("pinMode(pin, OUTPUT)", "");
    assert_says(&sketch(&without_pin_mode, ""), 2, &["does nothing on pin", "pinMode"]);
}

#[test]
#[ignore = "needs a C++ compiler"]
fn i2c_may_be_bit_banged() {
    let soft_wire = r#"struct {
        void line(int pin, bool high) { pinMode(pin, high ? INPUT : OUTPUT); delayMicroseconds(5); }
        bool clock(bool bit) { line(8, bit); line(9, 1); while (!digitalRead(9)); bit = digitalRead(8); line(9, 0); return bit; }
        bool write(int byte) { for (int bit = 7; bit >= 0; bit--) clock(byte >> bit & 1); return !clock(1); }
        void begin() { line(8, 1); line(9, 1); }
        void beginTransmission(int address) { line(8, 0); line(9, 0); write(address << 1); }
        void endTransmission() { line(8, 0); line(9, 1); line(8, 1); }
    } Wire;"#;
    assert_says(
        &sketch(&mended().replace("#include <Wire.h>", soft_wire), ""),
        0,
        &["│Hello, world", "SCL=9"],
    );
}

#[test]
#[ignore = "needs a C++ compiler"]
fn libraries_and_tabs_are_found() {
    let bench = Bench::new();
    ["Clock", "shelf/Lcd/src/inner", "shelf/Words"]
        .iter()
        .for_each(|it| std::fs::create_dir_all(bench.path(it)).unwrap());
    bench.write("shelf/Lcd/src/Lcd.h", "#include <Words.h>\nvoid begin(); void say(const char *);");
    bench.write("shelf/Lcd/src/inner/Lcd.cpp", &format!("#include <Arduino.h>\n{POLLING}"));
    bench.write("shelf/Words/Words.h", "extern \"C\" const char *greeting(void);");
    bench.write("shelf/Words/Words.c", "const char *greeting(void) { return \"Seconds: \"; }");
    bench.write(
        "Clock/Clock.ino",
        "#include <Lcd.h>\nvoid setup() { begin(); }\nvoid loop() { draw(); delay(1000); }",
    );
    bench.write("Clock/draw.ino", "void send(int, int);\nvoid draw() { send(0, 0x80); say((String(greeting()) + millis() / 1000).c_str()); }");
    assert_says(&bench.run("sketch Clock"), 2, &["Lcd.h is not in", "--library"]);
    assert_says(&bench.run("sketch Clock --library shelf --for 8s --save a.vcd"), 0, &["│Seconds: 7 "]);
    assert_says(&bench.run("screen a.vcd --at 2.5s"), 0, &["│Seconds: 2 "]);
}

#[test]
#[ignore = "needs a C++ compiler"]
fn a_sketch_that_cannot_run_to_its_end_says_why() {
    let ending_in =
        |code: &str| sketch(&mended().replace("void loop() {}", &format!("void loop() {{ {code} }}")), "");
    assert_says(
        &ending_in("while (!Serial.available());"),
        0,
        &["│Hello", "waits for input on Serial", "No finding, but"],
    );
    assert_says(
        &ending_in("pinMode(2, INPUT_PULLUP); while (digitalRead(2));"),
        0,
        &["waits for input on pin 2"],
    );
    assert_says(&ending_in("if (Serial.available() || digitalRead(2)) send(0, 1);"), 0, &["No fault found"]);
    assert_says(
        &sketch("void setup() {} void loop() { Serial.read(); }", ""),
        2,
        &["asks for input on Serial"],
    );
    assert_says(&ending_in("while (1);"), 0, &["│Hello", "spin for ever", "No finding, but"]);
    assert_says(&ending_in("abort();"), 2, &["│Hello", "crashes at"]);
    assert_says(&ending_in("PORTB |= 1;"), 2, &["a.ino:27", "AVR's own registers or headers (PORTB)"]);
    assert_says(
        &sketch("void setup() { Serial.println(1.5); while (1); } void loop() {}", "--serial"),
        2,
        &["1.50", "spin"],
    );
}

#[test]
#[ignore = "needs a C++ compiler"]
fn a_driver_that_looks_for_its_chip_finds_it() {
    let code = r#"#include <Wire.h>
        int address = 0x3A;
        bool send(int control, String bytes) {
            Wire.beginTransmission(address); Wire.write(control); Wire.print(bytes);
            return Wire.endTransmission() == 0;
        }
        void setup() {
            for (Wire.beginTransmission(address); Wire.endTransmission(); Wire.beginTransmission(address))
                if (++address > 0x3F) return;
            delay(50);
            for (char instruction : String("\x38\x0C\x06\x01")) { send(0, String(instruction)); delay(20); }
            send(0x40, "Found at 0x" + String(address, HEX));
        }
        void loop() {}"#;
    assert_says(&sketch(code, ""), 0, &["│Found at 0x3c", "No fault found"]);
}
