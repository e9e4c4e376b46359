"""Runs one request of Inquest's on Inspect AI. See inquest_driver/channel.py for the protocol."""

from inquest_driver.main import main

main()
