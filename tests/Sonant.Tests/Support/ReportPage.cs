using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace Sonant.Tests.Support;

/// <summary>A report in a browser. Closing it fails the test if it logged an error or asked for anything but itself.</summary>
internal sealed class ReportPage(IPage page) : IAsyncDisposable
{
    // Notes the length of whatever is played, and its pitch from the zero crossings.
    private const string Listener = """
        window.heard = [];
        const start = AudioBufferSourceNode.prototype.start;
        AudioBufferSourceNode.prototype.start = function (when, offset, seconds) {
          const rate = this.buffer.sampleRate;
          const samples = this.buffer.getChannelData(0).subarray(offset * rate, (offset + seconds) * rate);
          const crossings = samples.filter((sample, i) => i > 0 && sample < 0 !== samples[i - 1] < 0).length;
          heard.push([samples.length / rate, crossings / 2 / (samples.length / rate)]);
          start.call(this, when, offset, seconds);
        };
        """;

    private readonly ConcurrentQueue<string> faults = [];

    public IPage Page => page;

    public ILocator this[string selector] => page.Locator(selector);

    public static async Task<ReportPage> Open(IPage page, string file)
    {
        var opened = new ReportPage(page);
        string address = new Uri(file).AbsoluteUri;
        page.PageError += (_, error) => opened.faults.Enqueue(error);
        page.Console += (_, message) => opened.NoteIf(message.Type == "error", message.Text);
        page.Request += (_, request) => opened.NoteIf(request.Url != address, request.Url);
        await page.AddInitScriptAsync(Listener);
        await page.GotoAsync(address);
        return opened;
    }

    public async Task<string[]> Texts(string selector) => [.. await page.Locator(selector).AllTextContentsAsync()];

    /// <summary>What has been played since the last call, to 10 ms and to 100 Hz.</summary>
    public async Task<(double Seconds, double Hertz)[]> Heard() =>
    [
        .. (await page.EvaluateAsync<double[][]>("heard.splice(0)"))
            .Select(sound => (Math.Round(sound[0], 2), 100 * Math.Round(sound[1] / 100))),
    ];

    public async ValueTask DisposeAsync()
    {
        await page.CloseAsync();
        Assert.Empty(faults);
    }

    private void NoteIf(bool isFault, string text)
    {
        if (isFault)
        {
            faults.Enqueue(text);
        }
    }
}
