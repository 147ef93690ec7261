// Runs in a sandboxed frame of the question's page. A load that such a frame starts counts as coming from another site.
top.location.replace(window.name);
