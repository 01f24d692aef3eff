using Microsoft.Playwright;

namespace Sonant.Tests.Support;

/// <summary>The chromium on PATH, started for the first page that is opened and shared by a class's tests.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private IPlaywright? playwright;
    private IBrowser? browser;

    internal async Task<ReportPage> Open(string file)
    {
        string program = Needs.Tool("chromium");
        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = program,
            Args = ["--disable-gpu", "--disable-quic"],
        });
        return await ReportPage.Open(await browser.NewPageAsync(), file);
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
        {
            await browser.DisposeAsync();
        }

        playwright?.Dispose();
    }
}
