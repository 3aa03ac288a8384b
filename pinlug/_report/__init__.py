"""What the results of all jobs share: their base class, the HTML report, text and progress.

Each job's `report.py` turns its data into a `document.Report`; `publish` renders any of them.
"""
