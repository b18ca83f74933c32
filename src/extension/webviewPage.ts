import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';

/** Loads `dist/<bundle>.js` and `.css` into a webview, under a policy that allows nothing else. */
export function loadPage(webview: vscode.Webview, extensionUri: vscode.Uri, bundle: string): void {
  const dist = vscode.Uri.joinPath(extensionUri, 'dist');
  const asset = (extension: string): vscode.Uri =>
    webview.asWebviewUri(vscode.Uri.joinPath(dist, `${bundle}.${extension}`));
  const nonce = randomBytes(16).toString('hex');
  const own = webview.cspSource;
  webview.options = { enableScripts: true, localResourceRoots: [dist] };
  // The toolkit makes one style element, and looks for the nonce in a meta tag.
  webview.html = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-${nonce}'; style-src ${own} 'nonce-${nonce}'; font-src ${own};">
<meta property="csp-nonce" content="${nonce}">
<link rel="stylesheet" href="${asset('css')}">
<script defer nonce="${nonce}" src="${asset('js')}"></script>
</head>
<body></body>
</html>`;
}
