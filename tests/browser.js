// Scenarios for browser.rs. They use the page as a person would and look only at what it shows.

const $ = (selector) => document.querySelector(selector);
const expect = (condition, what) => condition || problems.push(what);
const press = (element, key) =>
  element.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
const enter = (element, value) => Object.assign(element, { value }).dispatchEvent(new Event("input"));
const chosen = () => $("#list [aria-selected=true]").textContent;
const shownSpan = () => $("#waveform").dataset.to - $("#waveform").dataset.from;
const picture = (selector) => $(selector).toDataURL();

const scenarios = {
  debugging() {
    expect(!$("img"), "text from the capture became an element");
    $("[data-finding='1']").click();
    const [glass, trace] = [picture("#glass"), picture("#waveform")];
    expect(
      chosen().includes("Write '!'") && shownSpan() < 1000,
      "the pulse-width finding did not move the list and the waveform",
    );
    expect(
      $("#marked").textContent.includes("100 ns against a limit of 230 ns"),
      "the interval is not marked",
    );
    expect($("tr.current").textContent.includes("pulse-width"), "the timing row is not highlighted");
    $("[data-finding='0']").click();
    expect(
      chosen().includes("Write 'T'") && $("#now").textContent.includes("busy-write"),
      "the busy finding did not move the list",
    );
    expect(picture("#glass") !== glass && picture("#waveform") !== trace, "the pictures did not follow");

    press($("#list"), "ArrowUp");
    expect(chosen().includes("Clear display"), "the list does not follow the keyboard");
    const span = shownSpan();
    press($("#waveform"), "+");
    expect(Math.abs(shownSpan() * 2 - span) < 1, "the waveform does not zoom by keyboard");
    enter($("#slider"), $("#slider").max);
    expect(picture("#glass") === glass, "the slider does not move the display");
    enter($("#search"), "temp");
    expect($("#rows").children.length === 4, "text is not found across writes");
    press($("#search"), "Enter");
    expect(chosen().includes("Write 'T'"), "Enter does not go to the first match");
    const box = $("#glass").getBoundingClientRect();
    const [across, down] = [box.width / ($("#glass").width / 2), box.height / ($("#glass").height / 2)];
    const secondCell = { clientX: box.left + 70 * across, clientY: box.top + 40 * down };
    $("#glass").dispatchEvent(new MouseEvent("click", secondCell));
    const writes = Array.from($("#rows").children, (row) => row.textContent);
    expect(
      writes.length === 4 &&
        ["Clear", "Write '/'", "Clear", "Write 'e'"].every((words, at) => writes[at].includes(words)),
      "a click on a cell does not list its writes",
    );
    expect(document.querySelectorAll(".histogram svg").length === 6, "a measured row lacks its histogram");
  },

  excerpt() {
    expect(
      /leaves out \d+ of 51\d+ instructions/.test($("#left-out").textContent),
      "the page does not say what it leaves out",
    );
    expect(
      chosen().includes("Write 'T'") && $("#rows").textContent.includes("Clear display"),
      "the finding's surroundings are missing",
    );
    $("#zoom-all").click();
    expect(shownSpan() > 3e9, "the whole capture is not shown");
  },

  twoDisplays() {
    enter($("#slider-2"), $("#slider-2").max);
    const [first, second] = [picture("#glass"), picture("#glass-2")];
    expect(first !== second, "both displays show the same");
    $("[data-finding='0']").click();
    expect($("#now-2").textContent.includes("busy-write"), "the finding did not move its display's list");
    expect(picture("#glass-2") !== second, "the finding did not move its display");
    expect(picture("#glass") === first, "the finding moved the other display");
  },

  volts() {
    const [long, scope] = [picture("#waveform"), picture("#waveform-1-2")];
    $("[data-row='edge-time'] button").click();
    expect($("#marked-1-2").textContent.includes("edge-time"), "the row does not lead to its own capture");
    expect(picture("#waveform") === long && picture("#waveform-1-2") !== scope, "the wrong waveform moved");
    const { millivolts, limits } = JSON.parse($("#data-1-2").textContent).traces.E;
    expect(millivolts.includes(5000), "the volts are missing");
    expect(limits.some(([label]) => label === "VIH 2.2 V"), "the limits are missing");
  },

  empty() {
    $("[data-finding='0']").click();
    $("#next").click();
    expect(
      $("#marked").textContent.includes("i2c-nack") && $("#glass").width > 1000,
      "the page is not drawn",
    );
  },
};

function runScenario(name) {
  try {
    scenarios[name]();
  } catch (error) {
    problems.push(String(error));
  }
  document.body.dataset.result = problems.join("; ") || "ok";
}
