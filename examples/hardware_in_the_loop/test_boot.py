"""Records a board with a Saleae, and asserts on its screen.

Switch on the automation server in Logic 2's preferences, and run `LOGIC2_PORT=10430 pytest`. Without that
variable, a stand-in on loopback answers with a synthetic capture.
"""

from saleae import automation

import lcdscope


def test_the_board_says_that_it_is_ready(logic2_port, tmp_path):
    device = automation.LogicDeviceConfiguration(
        enabled_digital_channels=list(range(8)), digital_sample_rate=25_000_000
    )
    two_seconds = automation.CaptureConfiguration(
        capture_mode=automation.TimedCaptureMode(duration_seconds=2)
    )
    with (
        automation.Manager.connect(port=logic2_port) as manager,
        manager.start_capture(device_configuration=device, capture_configuration=two_seconds) as capture,
    ):
        # Reset your board here.
        capture.wait()
        capture.export_raw_data_csv(directory=str(tmp_path), digital_channels=list(range(8)))

    analysis = lcdscope.analyze(tmp_path, size="16x2")
    assert analysis.screen.rows[0].rstrip() == "Ready to measure"
    assert analysis.errors == []
