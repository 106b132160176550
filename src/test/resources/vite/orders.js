import "./orders.css";

export function show(view) {
  view.textContent = `Order at ${location.pathname}`;
}
