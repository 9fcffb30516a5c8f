// An S3 server in memory that checks signatures, which gofakes3 alone does not: s3 ADDRESS KEY SECRET BUCKET...
package main

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httputil"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

var authorization = regexp.MustCompile(`Credential=([^/]+)/([^,]+), ?SignedHeaders=([^,]+), ?Signature=(\w+)`)

func sign(key []byte, text string) []byte {
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(text))
	return mac.Sum(nil)
}

// isSigned follows version 4 of AWS's signature.
func isSigned(request *http.Request, key, secret string) bool {
	parts := authorization.FindStringSubmatch(request.Header.Get("Authorization"))
	if parts == nil || parts[1] != key {
		return false
	}
	scope, names := parts[2], parts[3]
	headers := request.Header.Clone()
	headers.Set("Host", request.Host)
	canonical := []string{request.Method, request.URL.EscapedPath(), strings.ReplaceAll(request.URL.Query().Encode(), "+", "%20")}
	for _, name := range strings.Split(names, ";") {
		canonical = append(canonical, name+":"+strings.Join(strings.Fields(strings.Join(headers.Values(name), ",")), " "))
	}
	digest := sha256.Sum256([]byte(strings.Join(append(canonical, "", names, headers.Get("X-Amz-Content-Sha256")), "\n")))
	signingKey := []byte("AWS4" + secret)
	for _, step := range strings.Split(scope, "/") {
		signingKey = sign(signingKey, step)
	}
	text := fmt.Sprintf("AWS4-HMAC-SHA256\n%s\n%s\n%x", headers.Get("X-Amz-Date"), scope, digest)
	return hex.EncodeToString(sign(signingKey, text)) == parts[4]
}

// unchunk takes the framing off a part of a multipart upload. gofakes3 does that only for whole objects.
func unchunk(request *http.Request) error {
	if !request.URL.Query().Has("partNumber") || !strings.HasPrefix(request.Header.Get("X-Amz-Content-Sha256"), "STREAMING-") {
		return nil
	}
	part, err := io.ReadAll(httputil.NewChunkedReader(request.Body))
	request.Body, request.ContentLength = io.NopCloser(bytes.NewReader(part)), int64(len(part))
	request.Header.Set("Content-Length", strconv.Itoa(len(part)))
	return err
}

func main() {
	address, key, secret := os.Args[1], os.Args[2], os.Args[3]
	objects := s3mem.New()
	for _, bucket := range os.Args[4:] {
		if err := objects.CreateBucket(bucket); err != nil {
			log.Fatal(err)
		}
	}
	s3 := gofakes3.New(objects).Server()
	log.Fatal(http.ListenAndServe(address, http.HandlerFunc(func(answer http.ResponseWriter, request *http.Request) {
		if !isSigned(request, key, secret) {
			answer.WriteHeader(http.StatusForbidden)
			fmt.Fprint(answer, "<Error><Code>SignatureDoesNotMatch</Code></Error>")
		} else if err := unchunk(request); err != nil {
			http.Error(answer, err.Error(), http.StatusBadRequest)
		} else {
			s3.ServeHTTP(answer, request)
		}
	})))
}
