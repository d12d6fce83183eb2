# Sources and tests.
