document.body.append(JSON.stringify(JSON.parse(document.getElementById("flow").textContent).findings, null, 2));
