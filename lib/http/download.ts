/**
 * Responds with a file to save. The content comes from a sender, so the headers stop a browser from rendering it: by
 * its type, by sniffing, or in a frame.
 */
export function download(body: BodyInit, fileName: string, contentType: string): Response {
  return new Response(body, {
    headers: {
      "content-type": contentType,
      "content-disposition": `attachment; filename="${fileName}"`,
      "x-content-type-options": "nosniff",
      "content-security-policy": "default-src 'none'; sandbox",
      "cache-control": "no-store",
    },
  });
}

export function bodyDownload({ id, bytes }: { id: string; bytes: Buffer }): Response {
  const response = download(bytes as BodyInit, `${id}.body`, "application/octet-stream");
  response.headers.set("content-length", String(bytes.length));
  return response;
}

/**
 * Streams a file. An error part of the way through breaks the connection, so that a truncated file is not mistaken for
 * a complete one.
 */
export function streamedDownload(file: { fileName: string; contentType: string; chunks: AsyncGenerator<string> }) {
  const stream = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const { done, value } = await file.chunks.next();
        if (done) controller.close();
        else controller.enqueue(Buffer.from(value));
      },
      async cancel() {
        await file.chunks.return(undefined);
      },
    },
    { highWaterMark: 0 },
  );
  return download(stream, file.fileName, file.contentType);
}
