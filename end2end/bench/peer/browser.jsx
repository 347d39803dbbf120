import { hydrateRoot } from "react-dom/client";
import * as peer from "./app.jsx";

hydrateRoot(document.getElementById("root"), <peer.App {...window.__SERVER_STATE__} />);
