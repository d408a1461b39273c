"""A stand-in for Logic 2's automation server, so that the example runs with no analyzer."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import pytest
from saleae.grpc import saleae_pb2 as messages
from saleae.grpc import saleae_pb2_grpc as service

FIRMWARE = 'sample-rate 25MHz\ninit\ntext "Ready to measure"\n'


class StandIn(service.ManagerServicer):
    def GetAppInfo(self, request, context):
        return messages.GetAppInfoReply(app_info=messages.AppInfo(api_version=messages.Version(major=1)))

    def StartCapture(self, request, context):
        return messages.StartCaptureReply(capture_info=messages.CaptureInfo(capture_id=1))

    def WaitCapture(self, request, context):
        return messages.WaitCaptureReply()

    def ExportRawDataCsv(self, request, context):
        synth = [sys.executable, "-m", "lcdscope", "synth", "-", "--format", "csv"]
        lines = subprocess.run(
            synth, input=FIRMWARE, capture_output=True, text=True, check=True
        ).stdout.splitlines()
        # The automation interface has no channel names.
        rows = [line for line in lines if line[0].isdigit()]
        names = ",".join(f"Channel {number}" for number in range(rows[0].count(",")))
        Path(request.directory, "digital.csv").write_text("\n".join([f"Time [s],{names}", *rows, ""]))
        return messages.ExportRawDataCsvReply()

    def CloseCapture(self, request, context):
        return messages.CloseCaptureReply()


@pytest.fixture
def logic2_port():
    if "LOGIC2_PORT" in os.environ:
        yield int(os.environ["LOGIC2_PORT"])
        return
    server = grpc.server(ThreadPoolExecutor(max_workers=1))
    service.add_ManagerServicer_to_server(StandIn(), server)
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    yield port
    server.stop(grace=None)
