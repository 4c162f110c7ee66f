/** The page loads its one script and one style sheet, and may do nothing else. `source` is where those live. */
export function pageHtml(script: string, style: string, source: string, nonce: string): string {
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${source}; script-src 'nonce-${nonce}'`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="${policy}" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>Network</title>
    <link rel="stylesheet" href="${style}" />
  </head>
  <body data-vscode-context='{"preventDefaultContextMenuItems": true}'>
    <script nonce="${nonce}" src="${script}"></script>
  </body>
</html>`;
}
