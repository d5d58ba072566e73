using System.Diagnostics;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Thalweg.Tests.Reports;

/// <summary>Opens a page in headless Chromium: the one that THALWEG_CHROMIUM names, or else one on the PATH.</summary>
internal static class Browser
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    /// <summary>Goes before the page's own scripts. A request for anything outside the page breaks its policy.</summary>
    private const string Listener = """
        <script>
        const faults = [];
        addEventListener("error", event => faults.push(event.message));
        addEventListener("securitypolicyviolation", event => faults.push(event.blockedURI));
        const all = selector => [...document.querySelectorAll(selector)];
        const texts = selector => all(selector).map(element => element.textContent);
        const type = (selector, text) => {
          all(selector)[0].value = text;
          all(selector)[0].dispatchEvent(new Event("input"));
        };
        const point = (svg, x, y) => {
          const place = new DOMPoint(x, y).matrixTransform(svg.getScreenCTM());
          svg.dispatchEvent(new PointerEvent("pointermove", { clientX: place.x, clientY: place.y }));
        };
        </script>
        """;

    /// <summary>Runs the body of a function on the loaded page, and returns its value. Any script error fails the test.</summary>
    public static JsonElement Evaluate(string page, string function)
    {
        string? executable = Environment.GetEnvironmentVariable("THALWEG_CHROMIUM") ?? FindOnPath();
        Assert.SkipWhen(executable is null, "Needs Chromium on the PATH, or named by THALWEG_CHROMIUM.");
        string probe = $$"""
            <script>
            addEventListener("load", () => {
              let value = null;
              try { value = (() => { {{function}} })(); } catch (error) { faults.push(error.stack); }
              setTimeout(() => { document.body.textContent = JSON.stringify({ faults, value }); }, 100);
            });
            </script>
            """;
        DirectoryInfo folder = Directory.CreateTempSubdirectory("thalweg-browser-");
        try
        {
            string path = Path.Combine(folder.FullName, "page.html");
            File.WriteAllText(path, page.Replace("<head>", $"<head><meta charset=\"utf-8\">{Listener}{probe}"));
            (string output, string log) = Dump(executable, path, Path.Combine(folder.FullName, "profile"));
            Match body = Regex.Match(output, @"<body>(\{.*\})</body>", RegexOptions.Singleline);
            Assert.True(body.Success, $"The page gave no answer.\n{log}");
            JsonElement answer = JsonElement.Parse(WebUtility.HtmlDecode(body.Groups[1].Value));
            Assert.Empty(answer.GetProperty("faults").EnumerateArray().Select(fault => fault.ToString()));

            // Faults in the attributes of a figure reach the console alone.
            Assert.DoesNotContain(log.Split('\n'), line => line.Contains("CONSOLE"));
            return answer.GetProperty("value");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string? FindOnPath() => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .SelectMany(_ => Names, (folder, name) => Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    private static (string Output, string Log) Dump(string executable, string path, string profile)
    {
        string[] arguments =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync", $"--user-data-dir={profile}", "--enable-logging=stderr",

            // Chromium does not start as root with its sandbox.
            .. Environment.IsPrivilegedProcess && !OperatingSystem.IsWindows() ? ["--no-sandbox"] : Array.Empty<string>(),
            "--window-size=1280,1000", "--virtual-time-budget=2000", "--dump-dom", new Uri(path).AbsoluteUri,
        ];
        using Process browser = Process.Start(
            new ProcessStartInfo(executable, arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                StandardOutputEncoding = System.Text.Encoding.UTF8,
            })!;
        Task<string> output = browser.StandardOutput.ReadToEndAsync(), log = browser.StandardError.ReadToEndAsync();
        if (!browser.WaitForExit(TimeSpan.FromMinutes(2)))
        {
            browser.Kill(entireProcessTree: true);
        }

        return (output.GetAwaiter().GetResult(), log.GetAwaiter().GetResult());
    }
}
