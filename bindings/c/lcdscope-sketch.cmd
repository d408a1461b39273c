@"%~dp0lcdscope.exe" sketch %*
