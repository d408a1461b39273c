//! Other devices get no screen, and the refusal says what is there and what to try.

use super::*;

#[test]
fn other_traffic_is_not_taken_for_a_display() {
    let sensor = format!("bus i2c; {}", "i2c 0x68 0x00 0x12 0x34 0x56\n".repeat(20));
    assert!(refusal(vcd(&synth(&sensor)), "").contains("I2C traffic goes to 0x68"));
    let counter: String = (0..3000u32)
        .map(|n| {
            format!(
                "{n}e-6,{}\n",
                (0..10).map(|bit| (n >> bit & 1).to_string()).collect::<Vec<_>>().join(",")
            )
        })
        .collect();
    assert!(refusal(format!("Time [s],a,b,c,d,f,g,h,j,k,l\n{counter}"), "").contains("--pins"));
}

#[test]
fn fast_inner_signals_are_not_taken_for_a_display() {
    let heading: String = (0..40).map(|line| format!(",n{line}")).collect();
    for seed in 1..=8u64 {
        let mut register = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut capture = format!("Time [s],tick{heading}\n");
        for step in 0..90u64 {
            if step % 3 == 0 {
                register = register.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            }
            let levels: String = (24..64).map(|bit| format!(",{}", register >> bit & 1)).collect();
            capture += &format!("{}e-9,{}{levels}\n", step * 200, u8::from(step % 3 == 1));
        }
        assert!(refusal(capture, "").contains("no display traffic"), "seed {seed}");
    }
}

/// Columns of a 5x7 font, which look like letters.
fn columns(count: usize) -> String {
    let font =
        [0x7E, 0x49, 0x49, 0x41, 0x20, 0x54, 0x54, 0x78, 0x38, 0x44, 0x44, 0x48, 0x61, 0x51, 0x46, 0x00];
    font.iter().cycle().take(count).map(|column| format!(" {column}")).collect()
}

#[test]
fn graphic_displays_are_named() {
    let page = |page: u8| format!("command {} 0x00 0x10; data{}; ", 0xB0 + page, columns(128));
    let half_page = |page: u8| format!("command {} 0x40; data{}; ", 0xB8 + page, columns(64));
    let devices = [
        (
            format!(
                "bus i2c; i2c 0x3C 0 0xAE 0xD5 0x80 0xA8 0x3F 0x8D 0x14 0xAF; i2c 0x3C 0x40{}",
                columns(64)
            ),
            "at 0x3C is that of a graphic OLED",
        ),
        (format!("bus spi4; {}{}", page(0), page(1)), "SH1106"),
        (
            format!("bus spi4; command 0x21 0xBF 0x04 0x14 0x20 0x0C 0x80 0x40; data{}", columns(84)),
            "PCD8544",
        ),
        (format!("bus parallel8; {}{}", half_page(0), half_page(1)), "KS0108"),
        (
            format!(
                "bus spi4; command 0x2A; data 0 0 0 127; command 0x2B; data 0 0 0 159; command 0x2C; data{}",
                columns(99)
            ),
            "ILI9341",
        ),
    ];
    for (script, name) in devices {
        let capture = vcd(&synth(&script));
        assert!(refusal(&capture, "").contains(name), "{name}: {}", refusal(&capture, ""));
        assert!(read(&capture, "controller=rw1063").is_ok(), "the advice for {name}");
    }
}

#[test]
fn a_state_machine_with_letters_is_no_display() {
    let mut capture = "Time [s],clk,busy,s0,s1,s2,s3,s4,s5,s6,s7\n".to_owned();
    for (step, state) in b"IDLE LOAD SEND WAIT DONE ".iter().cycle().take(400).enumerate() {
        let levels: String = (0..8).map(|bit| format!(",{}", state >> bit & 1)).collect();
        for (offset, clock) in [(0, 1), (10, 0)] {
            capture += &format!("{}e-9,{clock},{}{levels}\n", step * 20 + offset, u8::from(*state != b' '));
        }
    }
    assert!(refusal(capture, "").contains("no display traffic"));
}

#[test]
fn an_8_bit_address_is_recognised() {
    let capture = vcd(&synth("bus pcf8574; init; text \"Ready\""));
    assert!(
        refusal(&capture, "address=0x4E")
            .contains("8-bit form of 0x27, which the capture has: give --address 0x27")
    );
}

#[test]
fn the_likeliest_reading_is_offered_and_works() {
    let capture = unnamed("bus parallel4; goto 1 1; text \"42\"");
    let message = refusal(&capture, "");
    let (_, offered) =
        message.split_once("the most likely wiring is ").unwrap_or_else(|| panic!("{message}"));
    assert!(read(&capture, &as_words(offered)).unwrap().screen.rows()[0].starts_with("42"));
}

#[test]
fn a_missing_pin_is_named() {
    let mut waveform = synth("init; text \"Ready to start\"; goto 2 1; text \"Press the key\"");
    let kept = !waveform.mask("D7");
    waveform.samples.iter_mut().for_each(|sample| sample.high &= kept);
    waveform.names.pop();
    assert!(refusal(vcd(&waveform), "").contains("no channel is named D7"));
}

#[test]
fn edges_are_counted_over_the_whole_file() {
    let rows: String =
        (0..400_000).map(|n| format!("{}e-6,{},{}\n", n * 9 + n % 7, n % 2, u8::from(n > 5))).collect();
    assert!(refusal(format!("Time [s],a,b\n{rows}"), "").contains("a (399999 edges), b (1 edge)"));
}

#[test]
fn a_refusal_gives_the_options_that_it_suggests_as_data() {
    let suggested = |script: &str, words: &str| {
        read(vcd(&synth(script)), words).unwrap_err().suggested_options().to_vec()
    };
    let address = [("address".to_owned(), "0x27".to_owned())];
    assert_eq!(suggested("bus pcf8574; init; text \"Hi\"", "address=0x4E"), address);
    assert_eq!(suggested("bus i2c; i2c 0x68 0x00; i2c 0x68 0x01", ""), []);
}
