import("./orders.js").then((orders) => orders.show(document.querySelector("#view")));
